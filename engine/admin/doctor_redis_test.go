//go:build !js

package admin_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/clustertest"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

const patientKeys = 300

// patient is a cluster of real Redis with keys in it, and a shell to repair it from.
type patient struct {
	*clustertest.Cluster
	t     *testing.T
	admin *admin.Cluster
	// path leads to the slotscope program.
	path string
}

func newPatient(t *testing.T, replicas int) *patient {
	cluster, c := onRedis(t, clustertest.Replicas(replicas), clustertest.Setting("cluster-allow-replica-migration", "no"))
	cluster.Do(fmt.Sprint("fill ", patientKeys))
	cluster.WaitUntil("synced")
	return &patient{Cluster: cluster, t: t, admin: c}
}

func (p *patient) port(node string) string {
	_, port, _ := strings.Cut(p.Addr(node), ":")
	return port
}

func (p *patient) shell(line, input string) (string, error) {
	command := exec.CommandContext(p.t.Context(), "sh", "-c", line)
	command.Env = append(os.Environ(), "REDISCLI_AUTH=pw", "PATH="+p.path+string(os.PathListSeparator)+os.Getenv("PATH"))
	command.Stdin = strings.NewReader(input)
	out, err := command.CombinedOutput()
	return string(out), err
}

// do carries out lab statements, "swap" and "misplace".
func (p *patient) do(lines string) {
	for line := range strings.Lines(lines) {
		if words := strings.Fields(line); words[0] == "swap" {
			p.swap(words[1:]...)
		} else if words[0] == "misplace" {
			p.misplace(words[1])
		} else {
			p.Do(strings.ReplaceAll(line, "DEAD_PORT", strconv.Itoa(testenv.Ports(p.t, 1))))
		}
	}
}

func (p *patient) cli(node, command string) string {
	out, _ := p.shell("redis-cli -p "+p.port(node)+" "+command, "")
	return out
}

func (p *patient) dirOf(node string) string {
	return strings.TrimSpace(strings.TrimPrefix(p.cli(node, "CONFIG GET dir"), "dir"))
}

// swap restarts each of the nodes at the port of another.
func (p *patient) swap(nodes ...string) {
	var dirs []string
	for _, node := range nodes {
		dirs = append(dirs, p.dirOf(node))
	}
	p.Do("kill " + strings.Join(nodes, ","))
	for _, other := range dirs[1:] {
		for _, name := range []string{"nodes.conf", "appendonlydir"} {
			x, y := filepath.Join(dirs[0], name), filepath.Join(other, name)
			if err := errors.Join(os.Rename(x, x+".aside"), os.Rename(y, x), os.Rename(x+".aside", y)); err != nil {
				p.t.Fatal(err)
			}
		}
	}
	p.Do("restart " + strings.Join(nodes, ","))
}

// misplace restarts a node with the nodes.conf that it would have from another IP.
func (p *patient) misplace(node string) {
	file := filepath.Join(p.dirOf(node), "nodes.conf")
	p.Do("kill " + node)
	text, err := os.ReadFile(file)
	if err = errors.Join(err, os.WriteFile(file, []byte(strings.Replace(string(text), p.Addr(node), "127.0.0.9:"+p.port(node), 1)), 0o600)); err != nil {
		p.t.Fatal(err)
	}
	p.Do("restart " + node)
}

// expectKeys counts the keys that a client can read.
func (p *patient) expectKeys(want int) {
	p.t.Helper()
	var questions strings.Builder
	for i := range patientKeys {
		fmt.Fprintf(&questions, "EXISTS key:%d\n", i+1)
	}
	testenv.Eventually(p.t, func() error {
		out, _ := p.shell("redis-cli -c -p "+p.port("n2"), questions.String())
		counts := map[string]int{}
		for line := range strings.Lines(out) {
			counts[strings.TrimSpace(line)]++
		}
		if counts["1"] != want || counts["0"] != patientKeys-want {
			return fmt.Errorf("%d keys can be read and %d are missing; want %d of %d", counts["1"], counts["0"], want, patientKeys)
		}
		return nil
	})
}

// A remedy is a fault, and the step of the doctor's advice that is followed.
type remedy struct {
	kind, step string
	replicas   int
	// damage causes the fault, and prepare is the part of the step that is not for a shell.
	damage, prepare string
	// paste, if set, has the doctor read n2's CLUSTER NODES as text, after these edits.
	paste func(p *patient, text string) string
	// blanks fills in the capitals: NODE, NEW and PRESENT each name a node.
	blanks map[string]string
	// lost is how many keys the step costs. stays is true if it does not end the finding.
	lost  int
	stays bool
}

func asItIs(_ *patient, text string) string { return text }

func threeViews(p *patient, text string) string {
	return p.cli("n1", "CLUSTER NODES") + text + p.cli("n3", "CLUSTER NODES")
}

// Real nodes on one machine mend the next three faults at once, or cannot have them.

func missingN3(p *patient, text string) string {
	old := regexp.MustCompile(p.Addr("n3")+`@\S+ master`).ReplaceAllString(text, "127.0.0.9:1@2 master,fail?")
	return old + p.cli("n3", "CLUSTER NODES")
}

func diallingAnOldAddress(p *patient, _ string) string {
	return p.cli("n4", "CLUSTER NODES") + strings.NewReplacer("status:up", "status:down", "host:127.0.0.1", "host:127.0.0.9").Replace(p.cli("n4", "INFO replication"))
}

func withN3At(ip string) func(*patient, string) string {
	return func(p *patient, text string) string {
		return strings.Replace(text, p.Addr("n3"), ip+":"+p.port("n3"), 1)
	}
}

// onHosts puts n1, n2, ... on the hosts 127.0.0.D, for the digits given.
func onHosts(digits string) func(*patient, string) string {
	return func(p *patient, text string) string {
		for i, digit := range digits {
			node := fmt.Sprint("n", i+1)
			text = strings.Replace(text, p.Addr(node)+"@", fmt.Sprintf("127.0.0.%c:%s@", digit, p.port(node)), 1)
		}
		return text
	}
}

// withOneEpoch is for a fault that real nodes mend before it can be seen.
func withOneEpoch(_ *patient, text string) (edited string) {
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		fields[6] = "1"
		edited += strings.Join(fields, " ") + "\n"
	}
	return edited
}

const (
	forgetN1 = "n1> CLUSTER FORGET $n2\nn1> CLUSTER FORGET $n3\nn2> CLUSTER FORGET $n1\nn3> CLUSTER FORGET $n1"
	strand   = "n3> CLUSTER SETSLOT 6657 IMPORTING $n2\nn2> MIGRATE $n3.ip $n3.port key:1 0 5000 AUTH pw\nn3> CLUSTER SETSLOT 6657 STABLE"
	// keysOfN1 is how many of the keys hash to the first third of the slots.
	keysOfN1 = 100
)

var remedies = []remedy{
	{kind: "cut-off", step: "meet", damage: "restart all moved", paste: threeViews},
	{kind: "changed-address", step: "meet", paste: missingN3, stays: true},
	{kind: "stale-address", step: "meet", damage: "misplace n3"},
	{kind: "stale-address", step: "announce", damage: "misplace n2", blanks: map[string]string{"PRESENT": "n2"}},
	{kind: "loopback-address", step: "announce", paste: withN3At("db.example"), stays: true, blanks: map[string]string{"PRESENT": "n1"}},
	{kind: "impossible-address", step: "announce", paste: withN3At("0.0.0.0"), stays: true, blanks: map[string]string{"NODE": "n3", "PRESENT": "n3"}},
	{kind: "chained-replica", step: "replicate", damage: "add master\nadd replica of n4\nn4> CLUSTER REPLICATE $n1"},
	{kind: "replica-address", step: "replicate", replicas: 1, paste: diallingAnOldAddress, stays: true},
	{kind: "stranded-keys", step: "fix", damage: strand},
	{kind: "cannot-vote", step: "rebalance", damage: "rebalance drain n3"},
	{kind: "no-address", step: "meet", damage: "swap n2 n3"},
	{kind: "no-address", step: "meet", damage: "swap n2 n3", paste: asItIs, blanks: map[string]string{"PRESENT": "n3"}},
	{kind: "no-address", step: "forget", replicas: 1, damage: "n6> CLUSTER RESET HARD\nrestart n6"},
	{kind: "no-address", step: "takeover", replicas: 1, damage: "config n4 replica-no-failover=yes\nn4> CONFIG SET masterauth wrong\nn1> CLIENT KILL TYPE replica\nn1> FLUSHALL\nn1> CLUSTER RESET HARD\nrestart n1", stays: true},
	{kind: "no-address", step: "abandon", damage: "n1> FLUSHALL\nn1> CLUSTER RESET HARD\nrestart n1", lost: keysOfN1},
	{kind: "failed-node", step: "restart", damage: "kill n1", prepare: "restart n1"},
	{kind: "failed-node", step: "meet", damage: "kill n1", prepare: "restart n1", blanks: map[string]string{"PRESENT": "n1"}},
	{kind: "failed-node", step: "forget", replicas: 1, damage: "kill n6\nwait until n2 sees n6 fail"},
	{kind: "failed-node", step: "takeover", replicas: 1, damage: "config n4 replica-no-failover=yes\nkill n1", stays: true},
	{kind: "failed-node", step: "abandon", damage: "kill n1", lost: keysOfN1},
	{kind: "unreachable", step: "announce", damage: "n3> CONFIG SET cluster-announce-port DEAD_PORT", blanks: map[string]string{"NODE": "n3", "PRESENT": "n3"}},
	{kind: "handshake", step: "meet", damage: "nodes 1\nconfig n2 node-timeout=60s\nn2> CLUSTER MEET 127.0.0.1 DEAD_PORT", prepare: "config n2 node-timeout=1s", blanks: map[string]string{"PRESENT": "n4"}},
	{kind: "unowned-slots", step: "meet", damage: forgetN1, blanks: map[string]string{"PRESENT": "n1"}},
	{kind: "unowned-slots", step: "fix", damage: "n1> CLUSTER DELSLOTS 6657\nn3> CLUSTER DELSLOTS 6657\nn2> CLUSTER DELSLOTS 6657\nn1> CLUSTER DELSLOTS 6657\nn3> CLUSTER DELSLOTS 6657"},
	{kind: "open-slots", step: "fix", damage: "n3> CLUSTER SETSLOT 6657 IMPORTING $n2\nn2> CLUSTER SETSLOT 6657 MIGRATING $n3"},
	{kind: "disagreement", step: "meet", replicas: 1, damage: "n1> CLUSTER FORGET $n6"},
	{kind: "disagreement", step: "fix", damage: "n1> CLUSTER SETSLOT 6657 IMPORTING $n2\nn1> CLUSTER SETSLOT 6657 NODE $n3"},
	{kind: "no-replica", step: "add-replica", replicas: 1, damage: "n4> CLUSTER REPLICATE $n2\nnodes 1", blanks: map[string]string{"NEW": "n7"}},
	{kind: "replica-link", step: "masterauth", replicas: 1, damage: "config n4 masterauth=wrong\nn1> CLIENT KILL TYPE replica"},
	{kind: "slot-skew", step: "rebalance", damage: "reshard 3000 from n1 to n2"},
	{kind: "key-skew", step: "scan", damage: "fill 2000 {hot}:%d", stays: true},
	{kind: "equal-epochs", step: "bump", paste: withOneEpoch, stays: true},
	{kind: "shared-host", step: "replicate", replicas: 1, paste: onHosts("123132"), blanks: map[string]string{"NODE": "n5"}},
	{kind: "majority-host", step: "failover", replicas: 1, paste: onHosts("112321")},
}

// finding returns nil if the doctor has none of the remedy's kind.
func (p *patient) finding(r remedy) (*admin.Finding, error) {
	d, err := p.admin.Diagnose(p.t.Context())
	if r.paste != nil {
		text, _ := p.shell("redis-cli -p "+p.port("n2")+" CLUSTER NODES", "")
		d, err = admin.DiagnoseText([]byte(r.paste(p, text)))
	}
	if i := slices.IndexFunc(d.Findings, func(f admin.Finding) bool { return f.Kind == r.kind }); i >= 0 {
		return &d.Findings[i], nil
	}
	return nil, err
}

// fillIn gives the commands of a step as they are typed.
func (p *patient) fillIn(step admin.Step, blanks map[string]string) (lines []string, err error) {
	fills := []string{"PASSWORD", "pw", "127.0.0.2", "127.0.0.1", "127.0.0.3", "127.0.0.1"}
	for blank, node := range blanks {
		fills = append(fills, blank+"_ADDRESS", p.Addr(node), blank+"_HOST", "127.0.0.1", blank+"_IP", "127.0.0.1", blank+"_PORT", p.port(node))
	}
	for _, line := range step.Commands {
		if line = strings.NewReplacer(fills...).Replace(line); strings.Contains(line, "_") {
			return nil, fmt.Errorf("a blank is left in %s", line)
		} else if strings.HasPrefix(line, "slotscope cluster") {
			line += " --yes"
		}
		lines = append(lines, line)
	}
	return lines, nil
}

func (p *patient) follow(lines []string) {
	for _, line := range lines {
		if out, err := p.shell(line, ""); err != nil || strings.HasPrefix(out, "ERR") {
			p.t.Fatalf("%s: %v\n%s", line, err, out)
		}
	}
}

func checkAdvice(t *testing.T, f *admin.Finding) {
	risk := func(s admin.Step) int { return slices.Index([]string{"harmless", "disruptive", "destructive"}, s.Risk) }
	for i, step := range f.Steps {
		if risk(step) < 0 || step.Cost == "" || i > 0 && risk(step) < risk(f.Steps[i-1]) || i == 0 && step.Risk == "destructive" {
			t.Errorf("step %d is out of order, or has no cost: %+v", i+1, f.Steps)
		}
		if len(step.Commands) > 0 && !slices.ContainsFunc(remedies, func(r remedy) bool { return r.kind == f.Kind && r.step == step.Name }) {
			t.Errorf("no remedy follows the step %s of %s", step.Name, f.Kind)
		}
	}
}

func TestEveryRepairKeepsTheKeysOnRealRedis(t *testing.T) {
	testenv.Program(t, "redis-cli")
	path := t.TempDir()
	if out, err := exec.Command("go", "build", "-o", path, "../../cmd/slotscope").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	t.Run("over TLS", func(t *testing.T) { repairOverTLS(t, path) })
	for _, r := range remedies {
		t.Run(r.kind+" "+r.step, func(t *testing.T) {
			t.Parallel()
			p := newPatient(t, r.replicas)
			p.path = path
			p.do(r.damage)
			var step admin.Step
			var lines []string
			testenv.Eventually(t, func() error {
				f, err := p.finding(r)
				if f == nil {
					return errors.Join(err, errors.New("the fault is not found"))
				}
				checkAdvice(t, f)
				i := slices.IndexFunc(f.Steps, func(s admin.Step) bool { return s.Name == r.step })
				if i < 0 {
					return fmt.Errorf("the step is not offered: %+v", f)
				}
				// A node that has only just started is known to nobody yet.
				step = f.Steps[i]
				lines, err = p.fillIn(step, r.blanks)
				return err
			})
			if r.lost > 0 && step.Risk != "destructive" {
				t.Errorf("a step that loses keys is called %s", step.Risk)
			}
			p.do(r.prepare)
			p.follow(lines)
			testenv.Eventually(t, func() error {
				f, err := p.finding(r)
				if f != nil && !r.stays {
					return fmt.Errorf("the finding stays: %+v", f)
				}
				return err
			})
			p.expectKeys(patientKeys - r.lost)
		})
	}
}
