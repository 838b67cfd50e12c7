// Writes and reads back each key on standard input, with ioredis's defaults,
// or with the options that follow the addresses as JSON.
const { createInterface } = require("node:readline");

const [modulePath, ...addrs] = process.argv.slice(2);
const options = addrs.at(-1).startsWith("{") ? JSON.parse(addrs.pop()) : {};
const client = new (require(modulePath).Cluster)(addrs, options);
client.on("error", () => {});

createInterface({ input: process.stdin }).on("line", (key) => {
  client
    .set(key, key)
    .then(() => client.get(key))
    .then(
      (value) => console.log(value === key ? "ok" : "wrong"),
      (error) => console.log(error.name),
    );
});
