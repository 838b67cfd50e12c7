package say

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

// polish adds a language from text alone, as a new folder would.
func polish(t *testing.T) Language {
	words, err := readCatalogue(folder(map[string]string{
		settingsFile: "name: Polski\nplural: n=1\nplural: n%10=2..4 n%100!=12..14",
		"a.txt": `en: # file
pl: %d plik
pl: %d pliki
pl: %d plików
en: %s holds %s
pl: %[2]s na %[1]s
en: open##verb
pl: otwórz
en: no luck: %w
pl: "pech: %w"`,
	}))
	if err != nil {
		t.Fatal(err)
	}
	catalogues["pl"] = func() *catalogue { return words }
	t.Cleanup(func() { delete(catalogues, "pl") })
	return "pl"
}

func TestAMessageInTwoLanguages(t *testing.T) {
	pl := polish(t)
	for _, c := range []struct {
		message Message
		en, pl  string
	}{
		{New("%s holds %s", "n1", Count(1, "file")), "n1 holds 1 file", "1 plik na n1"},
		{Count(22, "file"), "22 files", "22 pliki"},
		{Count(12, "file"), "12 files", "12 plików"},
		{Count(0, "entry/entries"), "0 entries", "0 entries"},
		{New("open##verb"), "open", "otwórz"},
		{Plain("open##verb 5%"), "open##verb 5%", "open##verb 5%"},
		{Join("%v; %v", []Message{Plain("a"), {}, New("open##verb"), Plain("c")}), "a; open; c", "a; otwórz; c"},
		{Message{}, "", ""},
	} {
		if en, got := c.message.String(), c.message.In(pl); en != c.en || got != c.pl {
			t.Errorf("got %q and %q, want %q and %q", en, got, c.en, c.pl)
		}
	}
	if entries := pl.Entries(); pl.Name() != "Polski" || len(entries) != 3 || entries["open##verb"] != "otwórz" {
		t.Errorf("%s has %q", pl.Name(), entries)
	}
}

func TestListsAndSpans(t *testing.T) {
	names := strings.Fields("a b c d e f g")
	m := New("%v|%v|%v|%v|%v|%v", List(names[:0]), List(names[:1]), List(names[:3]), List(names), Span(750), Span(2104))
	for lang, want := range map[Language]string{
		English: "nobody|a|a, b and c|a, b, c, d, e and 2 more|750 ms|2.1 s",
		"zh":    "无|a|a、b 和 c|a、b、c、d、e 以及另外 2 个|750 毫秒|2.1 秒",
	} {
		if got := m.In(lang); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAMessageDoesNotChangeWithItsArguments(t *testing.T) {
	key, names, text := []byte("a"), []string{"b"}, &strings.Builder{}
	m := New("%s %v %v%v", key, names, List(names), text)
	key[0], names[0] = 'x', "x"
	text.WriteString("x")
	if got, _ := json.Marshal(m); string(got) != `"a [b] b"` {
		t.Errorf("got %s", got)
	}
}

func TestAnErrorIsTranslatedThroughAnyChain(t *testing.T) {
	inner := Errorf("no luck: %w", io.EOF)
	err := Errorf("no luck: %w", fmt.Errorf("n1: %w", errors.Join(io.ErrClosedPipe, inner)))
	if got := polish(t).Error(err); got != "pech: n1: io: read/write on closed pipe\npech: EOF" {
		t.Errorf("got %q", got)
	}
	if !errors.Is(err, io.EOF) || !errors.Is(err, inner) || inner.Error() != "no luck: EOF" {
		t.Errorf("the chain of %q is broken", err)
	}
}

func TestMatch(t *testing.T) {
	for locale, want := range map[string]string{"zh_CN.UTF-8": "zh true", "zh-Hans-SG": "zh true", "EN-gb": "en true", "zhx": "en false", "": "en false"} {
		if lang, ok := Match(locale); fmt.Sprintf("%s %v", lang, ok) != want {
			t.Errorf("%q: %s, %v", locale, lang, ok)
		}
	}
}
