package lab_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

const (
	languagePage  = "../../docs/lab-language.md"
	generatedMark = "<!-- The rest is generated: go test ./engine/lab -run LanguagePage -update -->\n"
)

func reference(t *testing.T) string {
	help := func(topic string) string {
		events, err := play(t, "", lab.Options{}).Do(t.Context(), "help "+topic)
		if err != nil {
			t.Fatal(err)
		}
		return events[len(events)-1].Text
	}
	row := func(usage, meaning string) string {
		return "| `" + strings.ReplaceAll(usage, "|", `\|`) + "` | " + strings.ReplaceAll(meaning, "*", `\*`) + " |\n"
	}
	page, group := "", ""
	for _, topic := range lab.Statements() {
		if topic.Group != group {
			page, group = page+"\n## "+topic.Group+"\n\n| statement | meaning |\n|---|---|\n", topic.Group
		}
		page += row(topic.Usage, topic.Meaning)
	}
	page += "\n## Conditions\n\n| condition | meaning |\n|---|---|\n"
	lines := strings.Split(help("conditions"), "\n")
	for ; len(lines) > 1; lines = lines[2:] {
		page += row(lines[0], strings.TrimSpace(lines[1]))
	}
	return page + "\n" + lines[0] + "\n\n## Kinds of event\n\n`" + strings.ReplaceAll(help("events"), " ", "`, `") + "`\n"
}

func TestLanguagePageIsCurrentAndItsExamplesRun(t *testing.T) {
	page, err := os.ReadFile(languagePage)
	written, generated, found := strings.Cut(string(page), generatedMark)
	if err != nil || !found {
		t.Fatalf("%s has no generated part: %v", languagePage, err)
	}
	if *update {
		if err := os.WriteFile(languagePage, []byte(written+generatedMark+reference(t)), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if generated != reference(t) {
		t.Errorf("%s is out of date: run this test with -update", languagePage)
	}
	examples := regexp.MustCompile("(?s)```lab\n(.*?)```").FindAllStringSubmatch(written, -1)
	if len(examples) == 0 {
		t.Error("the page has no example")
	}
	for _, example := range examples {
		play(t, example[1], lab.Options{})
	}
}
