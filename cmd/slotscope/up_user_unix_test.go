//go:build unix

package main

import (
	"strings"
	"testing"
)

func TestAUserThatCannotWorkIsBadUsage(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		says string
		args []string
	}{
		{"--user needs --password", []string{"--user", "app"}},
		{"a name has no spaces", []string{"--user", "my app", "--password", "p"}},
		{"--rules needs a --user", []string{"--rules", "+get"}},
		{"other than default", []string{"--user", "default", "--password", "p", "--rules", "+get"}},
		{"'+nope': Unknown command", []string{"--user", "app", "--password", "p", "--rules", "+nope"}},
	} {
		// With a command, one that is wrongly accepted ends too.
		if out, code := slotscope(t, small(append(c.args, "--", "true")...)...); code != exitUsage || !strings.Contains(out, c.says) {
			t.Errorf("%s exits %d: %s", c.args, code, out)
		}
	}
}
