package monitor

import (
	"bytes"
	"strings"
	"testing"
)

func TestEveryCredentialIsHiddenAndNothingElse(t *testing.T) {
	for _, row := range []string{
		"auth AUTH secret secret", "hello HELLO 3 SETNAME auth AUTH secret secret", "hello HELLO 9 auth secret",
		"acl|setuser ACL SETUSER secret secret secret", "config|set CONFIG SET hz 10 RequirePass secret tls-client-key-file-pass secret",
		"migrate MIGRATE auth 1 auth 0 9 COPY AUTH secret KEYS auth k", "migrate MIGRATE h 1 k 0 9 AUTH2 secret secret REPLACE", "set SET auth requirepass x",
	} {
		name, command, _ := strings.Cut(row, " ")
		args := bytes.Fields([]byte(command))
		if got := string(bytes.Join(Redacted(name, args), []byte(" "))); got != strings.ReplaceAll(command, "secret", "(redacted)") {
			t.Errorf("%s is shown as %s", command, got)
		}
		if string(bytes.Join(args, []byte(" "))) != command {
			t.Errorf("%s was changed", command)
		}
	}
}
