//go:build unix

package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestDrillReportsAndEndsTheProgram(t *testing.T) {
	t.Parallel()
	own := filepath.Join(t.TempDir(), "own.lab")
	if err := os.WriteFile(own, []byte("# a replica dies\ncluster masters=1\nkill @replica\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	// With --output, a child that was left running would hold the pipe open for ever.
	loop := `sleep 1000 & while :; do echo SET a 1; sleep 0.05; done | slotscope cli -c -p $SLOTSCOPE_PORT`
	drill := exec.CommandContext(t.Context(), "slotscope", "drill", "failover", own, "--json", "--output", "--", "sh", "-c", loop)
	out, err := drill.Output()
	var report drillReport
	if err != nil || json.Unmarshal(out, &report) != nil || !report.Coped || len(report.Drills) != 2 {
		t.Fatalf("%v: %s", err, out)
	}
	if d := report.Drills[1]; d.Name != "own" || d.About != "a replica dies" || d.Outcome != coped || d.Findings[0].Kind != "still-served" {
		t.Errorf("the second drill is %+v", d)
	}
}

func TestDrillPassesNoProgramThatDoesNotPlay(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		code int
		args []string
		says []string
	}{
		{1, []string{"--patience", "200ms", "--", "sleep", "1000"}, []string{"nothing to judge", "not shown to cope", "Not played: half-moved"}},
		{1, []string{"kill", "--", "sh", "-c", `printf 'no \033[2Jconfig\n'; exit 3`}, []string{"with exit code 3", "It printed: no config\n", "Failed: kill"}},
		{1, []string{"kill", "--lang", "zh", "--", "true"}, []string{"退出码为 0"}},
		{2, []string{"kil", "--", "true"}, []string{`no drill or file "kil"`}},
		{2, []string{"kill"}, []string{"after --"}},
		{2, []string{"--", "no-such-program"}, []string{"cannot find the command"}},
		{0, []string{"--list", "kill"}, []string{"kill @master"}},
	} {
		out, code := slotscope(t, append([]string{"drill"}, c.args...)...)
		for _, says := range c.says {
			if code != c.code || !strings.Contains(out, says) {
				t.Errorf("%s exits %d, and does not say %q:\n%s", c.args, code, says, out)
			}
		}
	}
}
