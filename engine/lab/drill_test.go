//go:build !js

package lab_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

func drillNamed(t *testing.T, name string) lab.Drill {
	t.Helper()
	for _, d := range lab.Drills() {
		if d.Name == name {
			return d
		}
	}
	d, err := lab.ReadDrill("own", []byte(name))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestEachPlantedFaultGetsItsFindingAndNoOther(t *testing.T) {
	t.Parallel()
	// A client that is stuck is waited for to the end, so it is given less.
	const ample, short = time.Minute, 2 * time.Second
	for _, c := range []struct {
		fault    string
		patience time.Duration
		drills   []string
		// want lists all that is not good.
		want, evidence string
	}{
		{"none", ample, []string{"reshard", "half-moved", "failover"}, "", "sent ASKING"},
		{"none", ample, []string{"kill", "new-address"}, "", "It was back"},
		{"no refresh", ample, []string{"reshard"}, "stale-map", "asked for the map 0 times"},
		{"no refresh", short, []string{"kill"}, "stayed-on-dead-node", "still dialling"},
		{"no ASKING", ample, []string{"half-moved", "failover"}, "no-asking", "without ASKING, and got MOVED"},
		{"no back-off", ample, []string{"kill"}, "retry-storm", "without a pause"},
		{"no back-off but for the map", ample, []string{"kill"}, "retry-storm", "dialled again at once"},
		{"no following", ample, []string{"failover"}, "moved-ignored", "never came to"},
		{"no timeout", short, []string{"freeze"}, "stayed-on-dead-node", "on a connection from before the freeze"},
		{"bad keys", ample, []string{"failover"}, "cross-slot hot-tag idle-shard", `"a" (slot 15495) and "b" (slot 3300)`},
		{"none", ample, []string{"cut @master @replica client\nwait 1s\nfailover @replica takeover\nheal\nwait until healthy"}, "lost-writes", "lost write: SET key:"},
	} {
		t.Run(c.fault+" in "+strings.Fields(c.drills[0])[0], func(t *testing.T) {
			t.Parallel()
			scenario, _ := lab.Parse([]byte("cluster node-timeout=2s"))
			l, err := lab.OpenLocal(scenario, lab.Options{}, lab.LocalOptions{})
			if err != nil {
				t.Fatal(err)
			}
			defer l.Close()
			err = l.Finish(t.Context())
			driller, refused := l.Driller(c.patience)
			if err := errors.Join(err, refused); err != nil {
				t.Fatal(err)
			}
			go (&toy{fault: c.fault, seeds: l.Addrs()}).run(t.Context())
			var findings []lab.ClientFinding
			for _, name := range c.drills {
				found, err := driller.Play(t.Context(), drillNamed(t, name))
				if findings = append(findings, found...); err != nil || len(found) == 0 {
					t.Fatalf("%s finds %+v: %v", name, found, err)
				}
			}
			var kinds, told []string
			for _, f := range append(findings, driller.Summary()...) {
				told = append(append(told, f.Text), f.Evidence...)
				// A busy machine can make any client late, and can make a replica lag.
				if f.Level != "good" && f.Kind != "came-back-late" && (f.Kind != "lost-writes" || c.want == f.Kind) {
					kinds = append(kinds, f.Kind)
				}
			}
			if all := strings.Join(told, "\n"); strings.Join(slices.Compact(kinds), " ") != c.want || !strings.Contains(all, c.evidence) {
				t.Errorf("it finds %v:\n%s", kinds, all)
			}
		})
	}
}

func TestADrillIsCheckedBeforeItIsPlayed(t *testing.T) {
	for _, d := range lab.Drills() {
		if read, err := lab.ReadDrill(d.Name, d.File); err != nil || read.About.String() != d.About.String() {
			t.Errorf("%s is about %q, and its file says %q: %v", d.Name, d.About, read.About, err)
		}
	}
	if d, err := lab.ReadDrill("own", []byte("cluster masters=5\n> SET me@master \" @master\"\nkill @master,@other")); err != nil || d.Cluster != "cluster masters=5" {
		t.Errorf("its cluster is %q: %v", d.Cluster, err)
	}
	for file, says := range map[string]string{"# nothing": "no statement", "wait 1s\nkil @master": "line 2", "kill @mister": "@mister", "sentinel": "one cluster"} {
		if _, err := lab.ReadDrill("own", []byte(file)); !errors.Is(err, lab.ErrMistake) || !strings.Contains(err.Error(), says) {
			t.Errorf("%q gives %v", file, err)
		}
	}
}
