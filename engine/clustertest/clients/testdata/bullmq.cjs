// For each name on standard input, runs a delayed job and a flow through BullMQ, and answers "ok" if both gave the right result.
const { createInterface } = require("node:readline");

const [modulePath, ...addrs] = process.argv.slice(2);
const { Cluster } = require(`${modulePath}/../ioredis`);
const { FlowProducer, Queue, QueueEvents, Worker } = require(modulePath);

// The braces keep a queue's keys in one slot, as BullMQ's scripts need.
const queueName = "{jobs}";
const logged = (part) => part.on("error", (error) => console.error(error.message));
// The default of 16 tries can run out during a failover, which ends the process.
const connection = logged(new Cluster(addrs, { maxRedirections: 1000, redisOptions: { maxRetriesPerRequest: null } }));
const queue = logged(new Queue(queueName, { connection }));
const flows = logged(new FlowProducer({ connection }));
// A job whose node dies under it is retried once its lock has run out. The defaults take a minute.
const patient = { connection, lockDuration: 2000, stalledInterval: 1000, maxStalledCount: 100, drainDelay: 1 };
let events;

// ioredis can lose a blocking command whose node dies, with real Redis too, and its caller then waits for ever.
// So a round that fails starts another worker and listener, as a supervisor would.
function startListeners() {
  logged(new Worker(queueName, work, patient));
  events = logged(new QueueEvents(queueName, { connection, blockingTimeout: 1000 }));
}
startListeners();

async function work(job) {
  const children = Object.values(await job.getChildrenValues());
  return children.reduce((sum, n) => sum + n, job.data.n);
}

async function round(name) {
  const delay = 20;
  const patience = 5000;
  const job = (n, children) => ({ name, queueName, data: { n }, children });
  const delayed = await queue.add(name, { n: 7 }, { delay });
  const flow = await flows.add(job(100, [job(20), job(3)]));
  const results = await Promise.all([delayed, flow.job].map((j) => j.waitUntilFinished(events, patience)));
  const { timestamp, processedOn } = await queue.getJob(delayed.id);
  return `${results}` === "7,123" && processedOn >= timestamp + delay ? "ok" : `wrong: ${results}`;
}

createInterface({ input: process.stdin }).on("line", (name) => {
  events
    .waitUntilReady()
    .then(() => round(name))
    .catch((error) => error.message)
    .then((answer) => {
      if (answer !== "ok") {
        console.error(name, answer);
        startListeners();
      }
      console.log(answer.split("\n")[0]);
    });
});
