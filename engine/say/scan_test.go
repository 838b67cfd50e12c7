package say

import (
	"go/ast"
	"go/parser"
	"go/token"
	"html"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// use is a place in the source that says something.
type use struct {
	id, dir, place string
}

// speaker is a function that takes an id: one of this package, or any that
// passes a parameter of its own on to another speaker.
type speaker struct {
	dir, name string
	method    bool
	// within is the declaration that a closure is local to.
	within ast.Decl
	index  int
	prefix string
}

type goFile struct {
	dir string
	*ast.File
}

type scanner struct {
	positions *token.FileSet
	files     []goFile
	constants map[[2]string]ast.Expr
	speakers  []speaker
	uses      []use
	// unreadable lists the places whose id is not a literal.
	unreadable []string
}

// scan finds everything that the Go and the page in tree say.
func scan(tree fs.FS) (*scanner, error) {
	const home = "engine/say"
	s := &scanner{positions: token.NewFileSet(), constants: map[[2]string]ast.Expr{}, speakers: []speaker{
		{dir: home, name: "New"}, {dir: home, name: "Errorf"}, {dir: home, name: "Join"},
		{dir: home, name: "Count", index: 1, prefix: countMark},
	}}
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "testdata", "node_modules", "dist"}, entry.Name()):
			return fs.SkipDir
		case strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go"):
			return s.readGo(tree, name)
		case strings.HasPrefix(name, "web/site/") && (path.Ext(name) == ".js" || path.Ext(name) == ".html"):
			return s.readPage(tree, name)
		}
		return nil
	})
	pageUses, pageUnreadable := s.uses, s.unreadable
	for known := 0; known < len(s.speakers); {
		known = len(s.speakers)
		s.uses, s.unreadable = slices.Clone(pageUses), slices.Clone(pageUnreadable)
		for _, file := range s.files {
			for _, decl := range file.Decls {
				ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
					if call, ok := n.(*ast.CallExpr); ok {
						s.visit(file.dir, decl, call, stack)
					}
					return true
				})
			}
		}
	}
	return s, err
}

func (s *scanner) readGo(tree fs.FS, name string) error {
	text, err := fs.ReadFile(tree, name)
	if err != nil {
		return err
	}
	file, err := parser.ParseFile(s.positions, name, text, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	s.files = append(s.files, goFile{path.Dir(name), file})
	for _, decl := range file.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.CONST {
			for _, spec := range decl.Specs {
				spec := spec.(*ast.ValueSpec)
				for i, value := range spec.Values {
					s.constants[[2]string{path.Dir(name), spec.Names[i].Name}] = value
				}
			}
		}
	}
	return nil
}

// calledBy goes by names alone: checking types would take many seconds.
func (sp speaker) calledBy(dir string, decl ast.Decl, call *ast.CallExpr) bool {
	if len(call.Args) <= sp.index {
		return false
	}
	switch fun := call.Fun.(type) {
	case *ast.Ident:
		return fun.Name == sp.name && !sp.method && dir == sp.dir && (sp.within == nil || sp.within == decl)
	case *ast.SelectorExpr:
		if fun.Sel.Name != sp.name || sp.within != nil {
			return false
		}
		left, _ := fun.X.(*ast.Ident)
		if sp.method {
			return (dir == sp.dir || ast.IsExported(sp.name)) && (left == nil || left.Name != "fmt")
		}
		return left != nil && left.Name == path.Base(sp.dir)
	}
	return false
}

func (s *scanner) visit(dir string, decl ast.Decl, call *ast.CallExpr, stack []ast.Node) {
	i := slices.IndexFunc(s.speakers, func(sp speaker) bool { return sp.calledBy(dir, decl, call) })
	if i < 0 {
		return
	}
	arg, prefix := call.Args[s.speakers[i].index], s.speakers[i].prefix
	place := s.positions.Position(arg.Pos()).String()
	if wrapper, ok := wrapperOf(arg, decl, stack); ok {
		if wrapper.dir, wrapper.prefix = dir, prefix; !slices.Contains(s.speakers, wrapper) {
			s.speakers = append(s.speakers, wrapper)
		}
	} else if id, ok := s.literal(dir, arg); ok {
		s.uses = append(s.uses, use{prefix + id, dir, place})
	} else {
		s.unreadable = append(s.unreadable, place)
	}
}

func (s *scanner) literal(dir string, e ast.Expr) (string, bool) {
	switch e := e.(type) {
	case *ast.BasicLit:
		text, err := strconv.Unquote(e.Value)
		return text, err == nil
	case *ast.BinaryExpr:
		left, leftOK := s.literal(dir, e.X)
		right, rightOK := s.literal(dir, e.Y)
		return left + right, leftOK && rightOK
	case *ast.Ident:
		return s.literal(dir, s.constants[[2]string{dir, e.Name}])
	}
	return "", false
}

// wrapperOf finds the named function, among those around arg, that has arg as a parameter.
func wrapperOf(arg ast.Expr, decl ast.Decl, stack []ast.Node) (speaker, bool) {
	name, ok := arg.(*ast.Ident)
	for i := len(stack) - 1; ok && i >= 0; i-- {
		var wrapper speaker
		var signature *ast.FuncType
		switch fn := stack[i].(type) {
		case *ast.FuncDecl:
			wrapper, signature = speaker{name: fn.Name.Name, method: fn.Recv != nil}, fn.Type
		case *ast.FuncLit:
			wrapper.within, signature = decl, fn.Type
			if assign, ok := stack[i-1].(*ast.AssignStmt); ok {
				if variable, ok := assign.Lhs[0].(*ast.Ident); ok {
					wrapper.name = variable.Name
				}
			}
		default:
			continue
		}
		for _, field := range signature.Params.List {
			for _, parameter := range field.Names {
				if parameter.Name == name.Name {
					return wrapper, wrapper.name != ""
				}
				wrapper.index++
			}
		}
	}
	return speaker{}, false
}

var (
	scriptCall = regexp.MustCompile(`(?:^|\.\.\.|[^\w.$])(function )?t\(\s*("(?:[^"\\]|\\.)*"\s*[,)]|'[^'\\]*'\s*[,)])?`)
	markedTag  = regexp.MustCompile(`<\w+([^>]*\sdata-t(?:="([^"]*)")?(?:\s[^>]*)?)>([^<]*)`)
	tagLabel   = regexp.MustCompile(`\s(?:title|aria-label|placeholder)="([^"]*)"`)
)

func (s *scanner) readPage(tree fs.FS, name string) error {
	data, err := fs.ReadFile(tree, name)
	if path.Ext(name) == ".html" {
		s.readMarkup(name, string(data))
		return err
	}
	for _, at := range scriptCall.FindAllSubmatchIndex(data, -1) {
		place := name + ":" + strconv.Itoa(1+strings.Count(string(data[:at[1]]), "\n"))
		switch {
		case at[2] >= 0:
		case at[4] < 0:
			s.unreadable = append(s.unreadable, place)
		default:
			quoted := strings.TrimSpace(string(data[at[4] : at[5]-1]))
			id, err := strconv.Unquote(quoted)
			if err != nil {
				id = quoted[1 : len(quoted)-1]
			}
			s.uses = append(s.uses, use{id, "page", place})
		}
	}
	return err
}

// readMarkup takes the opening text and the labels of each element that has data-t.
func (s *scanner) readMarkup(name, markup string) {
	for _, tag := range markedTag.FindAllStringSubmatch(markup, -1) {
		if text := strings.Join(strings.Fields(html.UnescapeString(tag[3])), " "); strings.ContainsFunc(text, unicode.IsLetter) {
			s.uses = append(s.uses, use{strings.TrimSuffix(text+senseMark+tag[2], senseMark), "page", name})
		}
		for _, label := range tagLabel.FindAllStringSubmatch(tag[1], -1) {
			s.uses = append(s.uses, use{html.UnescapeString(label[1]), "page", name})
		}
	}
}
