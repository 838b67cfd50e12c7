//go:build !js

package admin_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

func TestAForcedFixSparesKeysThatAreNotLost(t *testing.T) {
	for name, c := range map[string]struct {
		damage, want string
	}{
		"two masters at each other's port": {"swap n2 n3", "is not lost: it answers at"},
		"a master with another password":   {"n1> CONFIG SET requirepass other", "may not be lost"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := newPatient(t, 0)
			p.do(c.damage)
			p.admin.Progress = func(step string) { t.Log(step) }
			testenv.Eventually(t, func() error {
				outcome, err := p.admin.Fix(t.Context(), true)
				if err == nil && !strings.Contains(outcome, "nothing was wrong") {
					t.Fatal(outcome)
				}
				if err == nil || !strings.Contains(err.Error(), c.want) {
					return errors.Join(errors.New("fix does not refuse as it should"), err)
				}
				return nil
			})
		})
	}
}

func TestAForcedFixSparesAMasterThatComesBackDuringThePrompt(t *testing.T) {
	t.Parallel()
	p := newPatient(t, 1)
	p.do("config n4 replica-no-failover=yes\nkill n1")
	p.admin.Confirm = func(plan []string) bool {
		p.do("restart n1")
		p.expectKeys(patientKeys)
		return strings.Contains(plan[0], "lose every key") && strings.Contains(plan[0], "TAKEOVER on "+p.Addr("n4"))
	}
	if _, err := p.admin.Fix(t.Context(), true); err == nil || !strings.Contains(err.Error(), "has come back") {
		t.Errorf("fix gives %v", err)
	}
	p.expectKeys(patientKeys)
}

func TestNothingDestructiveIsAdvisedForANodeThatRuns(t *testing.T) {
	t.Parallel()
	p := newPatient(t, 0)
	p.do("swap n2 n3")
	// The nodes that were swapped miss each other, while n1 misses neither.
	for _, seed := range []string{"n1", "n2", "n3"} {
		c, _ := admin.Open(admin.Access{Address: p.Addr(seed), Password: "pw"})
		testenv.Eventually(t, func() error {
			d, err := c.Diagnose(t.Context())
			if text := d.String(); err == nil && (!strings.Contains(text, "[no-address]") || strings.Contains(text, "--force") || strings.Contains(text, "PRESENT_")) {
				err = errors.New(text)
			}
			return err
		})
	}
}

func TestAHealthyClusterOfRealRedisHasNoFinding(t *testing.T) {
	t.Parallel()
	p := newPatient(t, 1)
	testenv.Eventually(t, func() error {
		d, err := p.admin.Diagnose(t.Context())
		if len(d.Findings) > 0 {
			return errors.New(d.String())
		}
		return err
	})
}

func TestOneVerdictFromAnyNodeAfterAFailoverInAReshard(t *testing.T) {
	t.Parallel()
	p := newPatient(t, 1)
	// While it imports the slot, n3 ignores the news that n5 has replaced n2.
	p.do("n3> CLUSTER SETSLOT 6657 IMPORTING $n2\nn2> CLUSTER SETSLOT 6657 MIGRATING $n3\nn2> MIGRATE $n3.ip $n3.port key:1 0 5000 AUTH pw")
	p.do("wait until synced\nkill n2\nwait until n5 role master")
	from := func(seed string) *admin.Cluster {
		c, _ := admin.Open(admin.Access{Address: p.Addr(seed), Password: "pw"})
		return c
	}
	testenv.Eventually(t, func() error {
		verdicts := map[string]bool{}
		for _, seed := range []string{"n1", "n3", "n4", "n5"} {
			d, err := from(seed).Diagnose(t.Context())
			if err != nil || strings.Contains(d.String(), "nobody has taken over") {
				return fmt.Errorf("from %s: %w\n%v", seed, err, d)
			}
			verdicts[d.String()] = true
		}
		if len(verdicts) > 1 {
			return fmt.Errorf("the verdicts differ: %v", verdicts)
		}
		return nil
	})
	importer := from("n3")
	importer.Confirm = func(plan []string) bool { return !strings.Contains(fmt.Sprint(plan), "lose") }
	if _, err := importer.Fix(t.Context(), false); err != nil {
		t.Fatal(err)
	}
	p.do("restart n2")
	p.expectKeys(patientKeys)
}
