package admin_test

import (
	"bytes"
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/say"
)

func TestKeysAreCountedHoweverTheyWereSaved(t *testing.T) {
	const list = "key1\na{hash_tag}\nb{hash_tag}\n{}{x}\n键\n"
	want, err := admin.AnalyseKeys(strings.NewReader(list), 3)
	if err != nil || want.Keys != 5 || want.Tagged != 2 || want.SlotsUsed != 4 || want.HeaviestTags[0] != (admin.Share{Name: "{hash_tag} in slot 2515", Keys: 2}) ||
		want.HeaviestSlots[0].Name != "2515" || len(want.Braces) != 1 || want.Braces[0].Example != `"{}{x}"` || want.Masters[1].Name != "5461-10922" {
		t.Fatalf("got %+v, %v", want, err)
	}
	for _, text := range []string{
		"\ufeff" + strings.ReplaceAll(list, "\n", "\r\n\r\n"), string(inUTF16(strings.ReplaceAll(list, "\n", "\r\n"))), strings.TrimSpace(list),
		"1) \"key1\"\n 2) \"a{hash_tag}\"\n\"b{hash_tag}\"\n\"{}{x}\"\n\"\\xe9\\x94\\xae\"\n",
	} {
		if got, err := admin.AnalyseKeys(strings.NewReader(text), 3); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v, %v", text, got, err)
		}
	}
}

func TestLinesThatSavingMayHaveChangedAreNamed(t *testing.T) {
	for list, want := range map[string]string{"a\rb\r": "carriage return", "caf\xe9\n": "not UTF-8", "a \n": "a space", "\ta\n": "a space"} {
		report, err := admin.AnalyseKeys(strings.NewReader("ok\n\"quoted \\xe9 \"\n"+list), 3)
		if err != nil || report.Keys != 3 || len(report.Doubts) != 1 || report.Doubts[0].Keys != 1 || !strings.Contains(report.String(), want) {
			t.Errorf("%q gives %+v, %v", list, report.Doubts, err)
		}
	}
}

func TestAKeyReportIsTranslatedAndComesBack(t *testing.T) {
	report, err := admin.AnalyseKeys(strings.NewReader("127.0.0.1:6379> KEYS *\n{1}{2}\n3 \n"), 3)
	english, chinese := report.String(), report.Translated("zh")
	if err != nil || chinese.PassedOver[0].Name != "提示符" || regexp.MustCompile(`[a-z]`).MatchString(chinese.String()) {
		t.Errorf("got %v, %v", chinese, err)
	}
	if report.String() != english || chinese.Translated(say.English).String() != english {
		t.Errorf("the English has become %v", chinese.Translated(say.English))
	}
}

func TestKeysStayText(t *testing.T) {
	report, err := admin.AnalyseKeys(strings.NewReader("{\x1b[2J}{b}\n"), 1)
	if err != nil || strings.Contains(report.String(), "\x1b") {
		t.Errorf("got %q, %v", report, err)
	}
	if _, err := admin.AnalyseKeys(strings.NewReader("\n"), 3); err == nil {
		t.Error("an empty list is accepted")
	}
}

func BenchmarkAMillionKeys(b *testing.B) {
	var list []byte
	for i := range 1_000_000 {
		list = fmt.Appendf(list, "user:{%d}:order:%d\n", i%10_000, i)
	}
	for b.Loop() {
		if _, err := admin.AnalyseKeys(bytes.NewReader(list), 3); err != nil {
			b.Fatal(err)
		}
	}
}
