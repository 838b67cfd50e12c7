package node_test

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

var updateDocs = flag.Bool("update", false, "rewrite the generated part of docs/compatibility.md")

const (
	compatibilityPage = "../../../docs/compatibility.md"
	generatedMark     = "<!-- The rest is generated: go test ./engine/internal/node -run CompatibilityPage -update -->\n"
)

func commandTables() string {
	byGroup, docs := map[string][]string{}, node.Docs()
	for i, doc := range docs {
		// A command that only holds subcommands is covered by them.
		if i+1 == len(docs) || !strings.HasPrefix(docs[i+1].Name, doc.Name+" ") {
			byGroup[doc.Group] = append(byGroup[doc.Group], "`"+doc.Name+"`")
		}
	}
	var page strings.Builder
	page.WriteString("\n## Supported commands\n\n| group | commands |\n|---|---|\n")
	for _, group := range slices.Sorted(maps.Keys(byGroup)) {
		fmt.Fprintf(&page, "| %s | %s |\n", group, strings.Join(byGroup[group], ", "))
	}
	page.WriteString("\n## Unsupported commands\n\n| feature | commands |\n|---|---|\n")
	for _, omission := range spec.Omissions() {
		fmt.Fprintf(&page, "| %s | `%s` |\n", omission.Feature, strings.Join(omission.Commands, "`, `"))
	}
	return page.String()
}

func TestCompatibilityPageListsTheTable(t *testing.T) {
	page, err := os.ReadFile(compatibilityPage)
	written, generated, found := strings.Cut(string(page), generatedMark)
	if err != nil || !found {
		t.Fatalf("%s has no generated part: %v", compatibilityPage, err)
	}
	if *updateDocs {
		if err := os.WriteFile(compatibilityPage, []byte(written+generatedMark+commandTables()), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if generated != commandTables() {
		t.Errorf("%s is out of date: run this test with -update", compatibilityPage)
	}
}

func TestEveryRedisCommandIsSupportedOrNamedAsNot(t *testing.T) {
	known := map[string]bool{}
	for _, doc := range node.Docs() {
		known[doc.Name] = true
	}
	omitted := map[string]bool{}
	for _, omission := range spec.Omissions() {
		for _, name := range omission.Commands {
			omitted[name] = true
		}
	}
	for _, name := range testenv.Dial(t, testenv.Redis(t).Addr).Must("COMMAND", "LIST").Strings() {
		name = strings.ToUpper(strings.Replace(name, "|", " ", 1))
		parent, _, _ := strings.Cut(name, " ")
		if known[name] == (omitted[name] || omitted[parent]) {
			t.Errorf("%s: in the table %v, and listed as unsupported %v", name, known[name], known[name])
		}
	}
}
