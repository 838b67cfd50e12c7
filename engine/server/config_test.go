package server_test

import (
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

var unprotected = []string{"--enable-protected-configs", "yes"}

// namesInRedis finds the hidden settings too, by asking for every word in Redis's program.
func namesInRedis(t *testing.T, d dialect.Dialect, c *testenv.Conn) (names []string) {
	t.Helper()
	program, err := os.ReadFile(testenv.ProgramOf(t, d, "server"))
	if err != nil {
		t.Fatal(err)
	}
	ask := append([]string{"CONFIG", "GET", "*"}, config.Names()...)
	for word := range strings.FieldsFuncSeq(string(program), func(r rune) bool { return r != '-' && (r < 'a' || r > 'z') }) {
		if len(word) > 5 && strings.Contains(word, "-") {
			ask = append(ask, word)
		}
	}
	for pair := range slices.Chunk(c.Must(ask...).Strings(), 2) {
		names = append(names, pair[0])
	}
	slices.Sort(names)
	return names
}

var anyValues = []string{
	"zz!", "", "YES", "no", "0", "1", "-1", "-2", "11", "101", "1001", "65536", "3mb", "1.5mb", "2147483647", "2147483648", "-2147483649",
	"9223372036854775807", "18446744073709551615", "10%", "101%", "1 2 3", "1 2", "50.0 1e1", "KEA", "gEKn$", "relative", "{port}", "{x}",
	"force now nosave", "save nosave", "pubsub 1 2 3",
}

// ownValues are for settings that some of anyValues would break, or on which the two are meant to differ.
var ownValues = map[string][]string{
	// These would cut the test off, or reach beyond its folder.
	"port": {"x", "65536"}, "bind": {strings.Repeat("127.0.0.1 ", 17)}, "dir": {"missing", "server.log"}, "requirepass": {""},
	"bind-source-addr": {"127.0.0.1"}, "timeout": {"x", "-1", "1000"}, "maxmemory-clients": {"x", "10%", "101%", "1gb", "0%"},
	"oom-score-adj": {"x", "no"},
	// Redis's answer depends on the machine, the build or another setting.
	"maxclients": {"x", "0", "100"}, "activedefrag": {"x", "no"}, "watchdog-period": {"x", "-1", "100000"},
	"locale-collate": {"", "C"},
	// Valkey takes a negative time for a very long one, and a name with spaces or commas, which would break its nodes.conf.
	"cluster-blacklist-ttl": {"x", "0", "100"}, "cluster-announce-human-nodename": {"node-1.example"},
	// TLS is refused, and so are values that would damage a file or the bus.
	"tls-port": {"x", "0"}, "tls-cluster": {"x", "no"}, "tls-replication": {"x", "no"},
	"dbfilename": {"a/b", "a"}, "cluster-announce-ip": {"127.0.0.1"},
}

func TestEverySettingIsSetAsInRedis(t *testing.T) {
	t.Parallel()
	for _, d := range dialect.All() {
		t.Run(d.String(), func(t *testing.T) { t.Parallel(); compareSettings(t, d) })
	}
}

func compareSettings(t *testing.T, d dialect.Dialect) {
	we := testenv.Dial(t, ours(t, slices.Concat(unprotected, []string{"--dialect", d.String()})...).Addr)
	they := testenv.Dial(t, testenv.Real(t, d, unprotected...).Addr)
	names, known := namesInRedis(t, d, they), config.DefaultIn(d).Names()
	for _, name := range slices.Concat(names, known) {
		// Debian's Redis has this from a security fix that came after Valkey 8.0.1.
		if slices.Contains(names, name) != slices.Contains(known, name) && name != "lua-enable-deprecated-api" {
			t.Errorf("%s: we have it: %v", name, slices.Contains(known, name))
		}
	}
	for _, name := range names {
		values := ownValues[name]
		if values == nil {
			values = anyValues
		}
		outcomes := func(c *testenv.Conn) (list []string) {
			initial := c.Must("CONFIG", "GET", name).Strings()[1]
			if name != "port" && name != "dir" {
				list = append(list, "at first "+initial)
			}
			for _, value := range values {
				outcome := c.Do("CONFIG", "SET", name, value).Text()
				if outcome == "OK" {
					outcome = c.Must("CONFIG", "GET", name).Text()
					c.Must("CONFIG", "SET", name, initial)
				}
				list = append(list, strconv.Quote(value)+" gives "+outcome)
			}
			return list
		}
		got := outcomes(we)
		for i, want := range outcomes(they) {
			if got[i] != want {
				t.Errorf("%s: %s\nand in Redis %s", name, got[i], want)
				break
			}
		}
	}
}

func TestPortAndBindMoveTheListener(t *testing.T) {
	eachKind(t, func(t *testing.T, start kind) {
		s, other := start(t), start(t)
		c, moved := testenv.Dial(t, s.Addr), host.Addr{IP: host.Loopback, Port: testenv.Ports(t, 1)}
		expect := func(addr host.Addr, open bool) {
			t.Helper()
			if _, err := testenv.Ask(addr, "PING"); (err == nil) != open {
				t.Errorf("PING to %s: %v", addr, err)
			}
		}
		converse(t, c, "ERR CONFIG SET failed (possibly related to argument 'port') - Unable to listen on this port. Check server logs.|timeout 0",
			"CONFIG SET timeout 99 port "+port(other), "CONFIG GET timeout")
		expect(s.Addr, true)
		c.Must("CONFIG", "SET", "port", strconv.Itoa(moved.Port))
		expect(s.Addr, false)
		expect(moved, true)
		c.Must("CONFIG", "SET", "bind", "")
		expect(moved, false)
		converse(t, c, "ERR CONFIG SET failed (possibly related to argument 'bind') - Failed to bind to specified addresses.|OK",
			`CONFIG SET bind "127.0.0.1 127.0.0.1"`, "CONFIG SET bind 127.0.0.1")
		expect(moved, true)
		c.Must("CONFIG", "SET", "port", "0")
		expect(moved, false)
	})
}

func TestDirMovesSnapshotsAtOnceAndTheLogAtItsRewrite(t *testing.T) {
	eachKind(t, func(t *testing.T, start kind) {
		s, dir := start(t, append(unprotected[:2:2], "--appendonly", "yes")...), t.TempDir()
		converse(t, testenv.Dial(t, s.Addr), "OK|OK|OK", "CONFIG SET dir "+strconv.Quote(dir), "SET a 1", "SAVE")
		await(t, start(t, "--dir", dir), "1", "GET", "a")
		s.Restart()
		converse(t, testenv.Dial(t, s.Addr), "2|OK", "INCR a", "CONFIG SET dir "+strconv.Quote(dir))
		must(t, s, "BGREWRITEAOF")
		await(t, s, "aof_rewrite_in_progress:0\r\naof_rewrite_scheduled:0", "INFO")
		must(t, s, "INCR", "a")
		s.Kill()
		await(t, start(t, "--dir", dir, "--appendonly", "yes"), "3", "GET", "a")
	})
}

func TestZipmapsLoadAndChecksumsCanBeIgnored(t *testing.T) {
	long := strings.Repeat("v", 300)
	zipmap := "\x02\x01a\x01\x021??\x01b\xfe" + string(binary.LittleEndian.AppendUint32(nil, 300)) + "\x00" + long + "\xff"
	file := "REDIS0006\xfe\x00\x09\x01h" + string(binary.BigEndian.AppendUint16(nil, 0x4000|uint16(len(zipmap)))) + zipmap + "\xffwrongsum"
	dir := t.TempDir()
	err := os.WriteFile(filepath.Join(dir, "dump.rdb"), []byte(file), 0o600)
	if err = errors.Join(err, runWith(t, "--dir", dir)); !strings.Contains(err.Error(), "the checksum is wrong") {
		t.Errorf("got %v", err)
	}
	eachKind(t, func(t *testing.T, start kind) {
		await(t, start(t, "--dir", dir, "--rdbchecksum", "no"), "1 "+long, "HMGET", "h", "a", "b")
	})
}
