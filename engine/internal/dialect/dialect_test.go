package dialect

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the generated part of docs/dialects.md")

const (
	page          = "../../../docs/dialects.md"
	generatedMark = "<!-- The rest is generated: go test ./engine/internal/dialect -update -->\n"
)

type row struct{ group, name, since, now, before string }

var rowForm = regexp.MustCompile(`^(\w+) \(((?:Redis|Valkey) \d+\.\d+)\): (.+) Before: (.+)$`)

func table(t *testing.T) (rows []row) {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), "rules.go", nil, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	for _, declaration := range file.Decls {
		group := declaration.(*ast.GenDecl)
		for _, spec := range group.Specs {
			rule := spec.(*ast.ValueSpec)
			if !rule.Names[0].IsExported() {
				continue
			}
			parts := rowForm.FindStringSubmatch(strings.Join(strings.Fields(rule.Doc.Text()), " "))
			if parts == nil || parts[1] != rule.Names[0].Name {
				t.Fatalf("the comment of %s must read: %[1]s (Redis 7.2): What it is. Before: What Redis 7.0 does.", rule.Names[0])
			}
			rows = append(rows, row{strings.TrimSpace(group.Doc.Text()), parts[1], parts[2], parts[3], parts[4]})
		}
	}
	return rows
}

func TestEveryRuleIsRead(t *testing.T) {
	read, mention := map[string]bool{}, regexp.MustCompile(`(?m)^(?:[^/\n]|/[^/\n])*`)
	name := regexp.MustCompile(`\bdialect\.(\w+)`)
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := os.ReadFile(path)
		if !strings.Contains(string(source), `/dialect"`) {
			return err
		}
		// A mention in a comment is no reading.
		for _, match := range name.FindAllStringSubmatch(strings.Join(mention.FindAllString(string(source), -1), "\n"), -1) {
			read[match[1]] = true
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range table(t) {
		if !read[r.name] {
			t.Errorf("nothing in the engine reads %s", r.name)
		}
	}
}

func TestThePageListsTheTable(t *testing.T) {
	want, group := "", ""
	for _, r := range table(t) {
		if r.group != group {
			group = r.group
			want += fmt.Sprintf("\n## %s\n\n| rule | since | `%v` | `%v` |\n|---|---|---|---|\n", group, Valkey8, Redis70)
		}
		want += fmt.Sprintf("| %s | %s | %s | %s |\n", r.name, r.since, strings.ReplaceAll(r.now, "|", `\|`), strings.ReplaceAll(r.before, "|", `\|`))
	}
	text, err := os.ReadFile(page)
	written, generated, found := strings.Cut(string(text), generatedMark)
	if err != nil || !found {
		t.Fatalf("%s has no generated part: %v", page, err)
	}
	if *update {
		if err := os.WriteFile(page, []byte(written+generatedMark+want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if generated != want {
		t.Errorf("%s is out of date: run this test with -update", page)
	}
}

func TestAReleaseGetsTheNearestDialect(t *testing.T) {
	for _, c := range []struct {
		redis, valkey, release string
		want                   Dialect
	}{
		{"", "", "", Redis70},
		{"6.2.14", "", "Redis 6.2.14", Redis70},
		{"7.0.15", "", "Redis 7.0.15", Redis70},
		{"7.2.4", "", "Redis 7.2.4", Valkey8},
		{"10.0.0", "", "Redis 10.0.0", Valkey8},
		{"7.2.4", "8.0.1", "Valkey 8.0.1", Valkey8},
	} {
		r := ReleaseOf(map[string]string{"redis_version": c.redis, "valkey_version": c.valkey})
		if r.String() != c.release || r.Dialect() != c.want {
			t.Errorf("%v: %q, of dialect %v", c, r, r.Dialect())
		}
	}
}
