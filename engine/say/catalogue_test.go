package say

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
	"unicode"
)

var verb = regexp.MustCompile(`%%|%([-+# 0-9.]*)(?:\[(\d+)\])?([a-zA-Z])`)

// arguments lists how a format shows each of its arguments.
func arguments(format string) []string {
	var shown []string
	n := 0
	for _, m := range verb.FindAllStringSubmatch(format, -1) {
		if m[0] == "%%" {
			continue
		}
		if n++; m[2] != "" {
			n, _ = strconv.Atoi(m[2])
		}
		shown = append(shown, strconv.Itoa(n)+m[3])
	}
	slices.Sort(shown)
	return slices.Compact(shown)
}

func hasWords(id string) bool {
	return strings.ContainsFunc(verb.ReplaceAllString(id, ""), unicode.IsLetter)
}

// fileFor names a room's file: engine/lab/internal/fleet has lab-fleet.txt.
func fileFor(dir string) string {
	parts := slices.DeleteFunc(strings.Split(dir, "/"), func(part string) bool { return part == "engine" || part == "internal" })
	return strings.Join(parts, "-") + ".txt"
}

func written(id string) string {
	if id != strings.TrimSpace(id) || strings.HasPrefix(id, `"`) || strings.ContainsFunc(id, unicode.IsControl) {
		return strconv.Quote(id)
	}
	return id
}

// faults compares what the source says with one language's catalogue.
func faults(source *scanner, lang Language, words *catalogue) (found []string) {
	for _, place := range source.unreadable {
		found = append(found, place+": the format is not a literal")
	}
	used, missing := map[string]bool{}, map[string]string{}
	for _, u := range source.uses {
		if !used[u.id] && words.entries[u.id] == nil && hasWords(u.id) {
			missing[fileFor(u.dir)] += fmt.Sprintf("\nen: %s\n%s: \n", written(u.id), lang)
		}
		used[u.id] = true
	}
	for _, file := range slices.Sorted(maps.Keys(missing)) {
		found = append(found, fmt.Sprintf("missing from engine/say/catalogue/%s/%s:\n%s", lang, file, missing[file]))
	}
	for _, id := range slices.Sorted(maps.Keys(words.entries)) {
		want, forms := arguments(id), 1
		if strings.HasPrefix(id, countMark) {
			want, forms = arguments("%d"), len(words.plural)+1
		}
		if !used[id] {
			found = append(found, "unused: en: "+written(id))
		}
		if len(words.entries[id]) != forms {
			found = append(found, fmt.Sprintf("%q needs %d lines of %s", id, forms, lang))
		}
		for _, form := range words.entries[id] {
			if got := arguments(form); !slices.Equal(got, want) {
				found = append(found, fmt.Sprintf("%q has the arguments %v, and %q has %v", id, want, form, got))
			}
		}
	}
	return found
}

func TestEachCatalogueMatchesTheSource(t *testing.T) {
	source, err := scan(os.DirFS("../.."))
	if err != nil {
		t.Fatal(err)
	}
	for _, lang := range Languages()[1:] {
		words, err := readCatalogue(os.DirFS("catalogue/" + string(lang)))
		if err != nil || words.name == "" {
			t.Errorf("%s, named %q: %v", lang, words.name, err)
		}
		for _, fault := range faults(source, lang, words) {
			t.Error(fault)
		}
	}
}

func TestNobodyUsesAWordThatTheGlossaryBans(t *testing.T) {
	tree := os.DirFS("../..")
	lessons, _ := fs.Glob(tree, "lessons/*/*.lesson")
	if len(lessons) == 0 {
		t.Fatal("found no lessons")
	}
	for _, lang := range Languages()[1:] {
		dir := "engine/say/catalogue/" + string(lang) + "/"
		glossary, err := readLines(tree, dir+glossaryFile)
		if err != nil {
			t.Fatal(err)
		}
		rooms, _ := fs.Glob(tree, dir+"*.txt")
		for _, name := range slices.Concat(lessons, rooms) {
			data, _ := fs.ReadFile(tree, name)
			term := ""
			for _, l := range glossary {
				if l.key != "not" {
					term = l.value
					continue
				}
				for banned := range strings.SplitSeq(l.value, ", ") {
					if name != dir+glossaryFile && strings.Contains(string(data), banned) {
						t.Errorf("%s has %s, where the glossary has %s", name, banned, term)
					}
				}
			}
		}
	}
}

func folder(texts map[string]string) fstest.MapFS {
	tree := fstest.MapFS{}
	for name, text := range texts {
		tree[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return tree
}

func TestTheCheckNoticesEachKindOfFault(t *testing.T) {
	source, err := scan(folder(map[string]string{
		"engine/internal/a/a.go": `package a
func (r R) Tell(n int, format string, args ...any) { r.m = say.New(format, args...) }`,
		"engine/lab/internal/b/b.go": `package b
const two = "two " + "parts"
func f(r a.R) {
	add := func(format string) { r.Tell(1, format) }
	add(two)
	r.Tell(1, "%s has %d", say.Count(2, "cat"))
	say.Errorf("%s: %w")
	say.New(r.text)
}`,
		"web/site/a.js":   "export function t(id) {}\nlet(x); t(\"Go %s\", x);\nt(x);",
		"web/site/a.html": `<b data-t="verb" title="Tip">Open <i>no</i></b><p data-tone="x">no</p>`,
	}))
	words, problem := readCatalogue(folder(map[string]string{"a.txt": "en: %s has %d\nxx: %[2]s %[1]d\nen: old\nxx: alt\nen: # cat\nxx: %d\nxx: %d"}))
	if err != nil || problem != nil {
		t.Fatal(err, problem)
	}
	want := []string{
		"web/site/a.js:3: the format is not a literal",
		"engine/lab/internal/b/b.go:8:10: the format is not a literal",
		"missing from engine/say/catalogue/xx/lab-b.txt:\n\nen: two parts\nxx: \n",
		"missing from engine/say/catalogue/xx/page.txt:\n\nen: Open##verb\nxx: \n\nen: Tip\nxx: \n\nen: Go %s\nxx: \n",
		`"# cat" needs 1 lines of xx`,
		`"%s has %d" has the arguments [1s 2d], and "%[2]s %[1]d" has [1d 2s]`,
		"unused: en: old",
	}
	if got := faults(source, "xx", words); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestABrokenCatalogueIsRefused(t *testing.T) {
	for _, texts := range []map[string]string{
		{"a.txt": "en: a\nxx: "},
		{"a.txt": "en: a\nen: b\nxx: c"},
		{"a.txt": "en: a\nxx: \"b"},
		{"a.txt": "en: a\nxx: b", "b.txt": "en: a\nxx: c"},
		{settingsFile: "plural: n>1"},
		{settingsFile: "colour: red"},
	} {
		if _, err := readCatalogue(folder(texts)); err == nil {
			t.Errorf("%q was accepted", texts)
		}
	}
}
