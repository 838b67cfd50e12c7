package lab_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestASlipIsNamedAndMended(t *testing.T) {
	for line, want := range map[string]string{
		"fill 1,000":                  "no separator; write it as: fill 1000",
		"fill 1_000_000 k:%d":         "write it as: fill 1000000 k:%d",
		"fill 10 000":                 "write it as: fill 10000",
		"fill 1.000":                  "write it as: fill 1000",
		"fill 1k":                     "in digits; write it as: fill 1000",
		"fill 1M":                     "write it as: fill 1000000",
		"fill 2万":                     "write it as: fill 20000",
		"fill １００":                    "character 6 (U+FF11 '１') is full-width; write it as: fill 100",
		"traffic on keys=1,000":       "write it as: traffic on keys=1000",
		"wait 1,5s":                   "a point, not a comma; write it as: wait 1.5s",
		"wait 1,500ms":                "write it as: wait 1500ms",
		"wait 1,5 S":                  "write it as: wait 1.5s",
		"wait 2S":                     "in lower case and against the number; write it as: wait 2s",
		"wait 2 s":                    "write it as: wait 2s",
		"wait 2 minutes":              "write it as: wait 2m",
		"wait 2秒":                     "write it as: wait 2s",
		"at 2S kill n1":               "write it as: at 2s kill n1",
		"cluster node-timeout=2S":     "write it as: cluster node-timeout=2s",
		"cluster masters＝3":           "is full-width; write it as: cluster masters=3",
		"cluster masters：3":           "is full-width; an option is name=value, with no spaces; write it as: cluster masters=3",
		"cluster masters = 3":         "write it as: cluster masters=3",
		"cluster masters=3, hz=10":    "write it as: cluster masters=3 hz=10",
		"n1＞ GET k":                   "is full-width; write it as: n1> GET k",
		"127.0.0.1：30001> GET k":      "write it as: 127.0.0.1:30001> GET k",
		"partition n1，n2 ｜ rest":      "write it as: partition n1,n2 | rest",
		"kill n1–n3":                  "a typographic dash; write it as: kill n1-n3",
		"kill n\u200b1":               "invisible; write it as: kill n1",
		"kill n1;":                    "write it as: kill n1",
		"kill n1 // the master":       "a comment starts with #",
		"kill\u00a0n1":                "special space",
		"> SET k “v”":                 "curly quote",
		"kill\xa1\xa1n1":              "not UTF-8 (it looks like GBK)",
		"replication replicas=51":     "outside cluster mode must be a whole number from 0 to 50",
		"sentinel sentinels=16":       "sentinels in a lab must be a whole number from 1 to 15",
		"wait until n1 role mastr 2S": `did you mean "master"`,
	} {
		if _, err := lab.Parse([]byte(line)); !errors.Is(err, lab.ErrMistake) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n gives %v\n and not %s", line, err, want)
		}
	}
}

func TestALineThatMayNotMeanWhatItSaysGetsAWarning(t *testing.T) {
	l := play(t, "cluster masters=1 replicas=0\n> PING", lab.Options{})
	for line, want := range map[string]string{
		"expect not reply OK # must fail": `"# must fail" is no comment`,
		"> RPUSH l a #note":               "is no comment",
		"> SADD s a // note":              "is no comment",
		"> SET \xb6\xa9\xb5\xa5:1 x":      "not UTF-8 (it looks like GBK)",
		"where 用户：1":                      "not the same as :",
		"where ｛cart｝:1":                  "not the same as {",
		"> GET a\u200bb":                  "invisible",
		"reshard slots 1,000 to n1":       "no separator of thousands",
		"> SORT l BY nosort GET # GET #":  "",
		"expect not reply # Server*":      "",
		`> SET "# k" '用户：1 # x'`:          "",
		"> MSET c #fff a#b #":             "",
		"> BITFIELD b GET u8 #1":          "",
		"> SET k 注意：你好，世界":                "",
	} {
		events, _ := l.Do(t.Context(), line)
		got := ""
		for _, e := range events {
			if e.Kind == "warning" && e.Console {
				got += e.Text
			}
		}
		if len(events) == 0 || !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: %d events, and the warning is %q", line, len(events), got)
		}
	}
}
