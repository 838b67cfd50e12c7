package config

import (
	"strings"
	"testing"
)

func TestAValueInACodePageIsKeptAndNamed(t *testing.T) {
	load := func(text string) (Loaded, error) {
		return Load([]string{"redis.conf"}, func(string) ([]byte, error) { return []byte(text), nil })
	}
	const gbk = "\xc3\xdc\xc2\xeb"
	l, err := load("# " + gbk + "\nrequirepass " + gbk + "\nmasterauth \"\\xff\"\n")
	if err != nil || l.Settings.Get("requirepass") != gbk || len(l.Warnings) != 1 || !strings.Contains(l.Warnings[0], "line 2 is not UTF-8 (it looks like GBK)") {
		t.Errorf("got %q, %v", l.Warnings, err)
	}
	if _, err := load("port\xa1\xa17000\n"); err == nil || !strings.Contains(err.Error(), "GBK") {
		t.Errorf("a full-width space gives %v", err)
	}
}
