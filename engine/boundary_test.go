// Package engine has no code of its own. This test guards the shape of the packages below it.
package engine

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/slotscope/slotscope/"

// dependencies lists every package that one package is built from.
func dependencies(t *testing.T, pkg, format string, env ...string) []string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", format, pkg)
	command.Env = append(command.Environ(), env...)
	out, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' })
}

var bannedImports = []string{"os", "os/exec", "os/signal", "net", "net/http", "syscall", "math/rand", "crypto/rand"}

// bannedUses are the parts of allowed packages that reach the wall clock or global randomness.
var bannedUses = map[string][]string{
	"time": {"Now", "Since", "Until", "Sleep", "After", "AfterFunc", "Tick", "NewTimer", "NewTicker"},
	"rand": {"Int", "IntN", "Int32", "Int32N", "Int64", "Int64N", "Uint32", "Uint32N", "Uint64", "Uint64N", "UintN", "Float32", "Float64", "N", "Perm", "Shuffle"},
}

func breaches(file *ast.File) (found []string) {
	for _, spec := range file.Imports {
		if path, _ := strconv.Unquote(spec.Path.Value); slices.Contains(bannedImports, path) {
			found = append(found, "imports "+path)
		}
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.GoStmt:
			found = append(found, "starts a goroutine")
		case *ast.SelectorExpr:
			if pkg, ok := n.X.(*ast.Ident); ok && slices.Contains(bannedUses[pkg.Name], n.Sel.Name) {
				found = append(found, "uses "+pkg.Name+"."+n.Sel.Name)
			}
		}
		return true
	})
	return found
}

func TestANodeReachesTheWorldOnlyThroughItsHost(t *testing.T) {
	const ownDirs = `{{if and .Module .Module.Main}}{{.Dir}}{{end}}`
	checked := 0
	for _, dir := range slices.Concat(dependencies(t, "./internal/node", ownDirs), dependencies(t, "./internal/sim", ownDirs), dependencies(t, "./internal/client", ownDirs)) {
		paths, _ := filepath.Glob(filepath.Join(dir, "*.go"))
		for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			for _, breach := range breaches(file) {
				t.Errorf("%s %s", path, breach)
			}
			checked++
		}
	}
	if checked < 100 {
		t.Errorf("only %d files were checked", checked)
	}
}

func TestTheBanNoticesEachKindOfBreach(t *testing.T) {
	file, err := parser.ParseFile(token.NewFileSet(), "", `package p; import "os"; func f() { go f(); time.Now(); rand.IntN(2) }`, 0)
	if err != nil || len(breaches(file)) != 4 {
		t.Errorf("found %q, %v", breaches(file), err)
	}
}

func TestTheBrowserBuildLinksNoRealHost(t *testing.T) {
	linked := dependencies(t, "./lab", "{{.ImportPath}}", "GOOS=js", "GOARCH=wasm")
	for _, pkg := range []string{module + "engine/server", module + "engine/internal/live", "net"} {
		if slices.Contains(linked, pkg) {
			t.Errorf("lab links %s", pkg)
		}
	}
}
