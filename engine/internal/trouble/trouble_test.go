package trouble

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestPastesAreRecognised(t *testing.T) {
	for text, want := range map[string]string{
		"crossslot":                             "crossslot",
		"(error) LOADING\n":                     "loading",
		"(error) MOVED 3999 127.0.0.1:6381":     "moved",
		"-CLUSTERDOWN Hash slot not served\r\n": "unserved-slot",
		"\x1b[31;1m[ERR] Not all 16384 slots are covered by nodes.\x1b[0m":                     "unserved-slot",
		"ReplyError: CLUSTERDOWN The cluster\n  is down":                                       "clusterdown",
		`{"level":"error","msg":"READONLY You can\u0027t write against a read only replica."}`: "readonly",
		"redis.clients.jedis.exceptions.JedisClusterOperationException: No more cluster attempts left.\n\tat app.Cart.load(Cart.java:41)\n" +
			"Caused by: redis.clients.jedis.exceptions.JedisConnectionException: Failed to connect": "redirect-loop unreachable",
		"io.lettuce.core.RedisException: java.lang.IllegalArgumentException: Connection to node-3:6379 not allowed. This connection point is not known in the cluster view": "stale-map",
		"io.lettuce.core.RedisCommandTimeoutException: Command timed out after 1 minute(s)":                                                                                 "timeout",
		"org.redisson.client.RedisNodeNotFoundException: Node for slot: 12 hasn't been discovered yet":                                                                      "stale-map",
		"redis: connection pool timeout":                       "pool-exhausted",
		"dial tcp 127.0.0.1:7002: connect: connection refused": "unreachable",
		"[ioredis] Unhandled error event: ClusterAllFailedError: Failed to refresh slots cache.\n    at tryNode (":                                 "unreachable",
		"Error: All keys in the pipeline should belong to the same slots allocation group":                                                         "crossslot",
		"RootNodesUnavailableError: All the root nodes are unavailable":                                                                            "unreachable",
		"Traceback (most recent call last):\n  File \"a.py\", line 3\nredis.exceptions.ResponseError: Keys in request don’t hash to the same slot": "crossslot",
		"redis.exceptions.ClusterError: TTL exhausted.":                                                                                            "redirect-loop",
		"1:S 02 Mar 2025 10:00:01.120 # Currently unable to failover: Waiting for votes, but majority still not reached.":                          "no-votes",
		"1:M 02 Mar 2025 10:00:01.120 # Client id=9 flags=S scheduled to be closed ASAP for overcoming of output buffer limits.":                   "sync-loop",
		"1:X 02 Mar 2025 10:00:01.120 # -failover-abort-no-good-slave master mymaster 127.0.0.1 6379":                                              "no-good-replica",
		"": "", "we moved 3 keys, so ask 2 people": "", "NullPointerException at Cart.java:41": "", "permission denied": "",
	} {
		var got []string
		for _, m := range Find(text) {
			got = append(got, m.ID)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

// The source is the list of what a node can say, so a new error has to be explained too.
func TestEveryErrorOfTheClusterReplicationAndSentinelIsKnown(t *testing.T) {
	reply := regexp.MustCompile(`resp\.Errorf?\("([A-Z]{3,} [^"]{12,})"`)
	fill := strings.NewReplacer("%d", "7", "%s", "x", "%v", "x")
	checked := 0
	for _, pattern := range []string{"cluster/*", "repl/*", "node/cmd_failover", "sentinel/*", "node/cmd_cluster*", "node/cmd_replication*", "node/cmd_sentinel*", "node/replication*"} {
		paths, _ := filepath.Glob("../" + pattern + ".go")
		for _, path := range paths {
			source, _ := os.ReadFile(path)
			for _, found := range reply.FindAllStringSubmatch(string(source), -1) {
				// WAIT's timeout is read as any blocking command's is.
				if checked++; len(Find(fill.Replace(found[1]))) == 0 && !strings.HasPrefix(found[1], "ERR timeout is") {
					t.Errorf("%s: %q is unknown", path, found[1])
				}
			}
		}
	}
	if checked < 60 {
		t.Errorf("only %d errors were found", checked)
	}
}
