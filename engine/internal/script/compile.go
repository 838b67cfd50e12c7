package script

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"
)

// gopher-lua has no hook on allocation, so the operations that can allocate
// without bound are compiled into calls of these globals, which count it.
const (
	meterConcat = "(concat)"
	// meterTable sees each new table, and meterField each computed key in one.
	meterTable = "(table)"
	meterField = "(field)"
	// meterTarget and meterKey see the two halves of "t[k] =".
	meterTarget = "(target)"
	meterKey    = "(key)"
)

const (
	// maxSyntaxDepth keeps the compiler, which recurses, within its stack.
	maxSyntaxDepth = 1000
	// maxJoined is how many operands of ".." go in one call.
	maxJoined = 32
)

var errTooDeep = errors.New("chunk has too many syntax levels")

func compile(source, name string) (code *lua.FunctionProto, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			code, err = nil, fmt.Errorf("%s: %v", name, fault)
		}
	}()
	chunk, err := parse.Parse(strings.NewReader(source), name)
	if syntax := new(*parse.Error); errors.As(err, syntax) {
		line, near := (*syntax).Pos.Line, (*syntax).Token
		if line == parse.EOF {
			line, near = 1+strings.Count(source, "\n"), "<eof>"
		}
		return nil, fmt.Errorf("%s:%d: %s near '%s'", name, line, (*syntax).Message, near)
	}
	if err != nil {
		return nil, err
	}
	meter(reflect.ValueOf(chunk), 0)
	return lua.Compile(chunk, name)
}

// meter rewrites a syntax tree from the leaves up.
func meter(v reflect.Value, depth int) {
	if depth > maxSyntaxDepth {
		panic(errTooDeep)
	}
	switch v.Kind() {
	case reflect.Slice:
		for i := range v.Len() {
			meter(v.Index(i), depth)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			meter(v.Field(i), depth)
		}
	case reflect.Pointer:
		meter(v.Elem(), depth+1)
	case reflect.Interface:
		meter(v.Elem(), depth)
		switch node := v.Interface().(type) {
		case *ast.StringConcatOpExpr:
			v.Set(reflect.ValueOf(meteredConcat(node)))
		case *ast.TableExpr:
			for _, field := range node.Fields {
				field.Key = meteredKey(meterField, field.Key)
			}
			v.Set(reflect.ValueOf(callOf(meterTable, node, node)))
		case *ast.AssignStmt:
			for _, left := range node.Lhs {
				if index, ok := left.(*ast.AttrGetExpr); ok && !isName(index.Key) {
					index.Object, index.Key = callOf(meterTarget, index, index.Object), meteredKey(meterKey, index.Key)
				}
			}
		}
	}
}

func isName(key ast.Expr) bool {
	_, ok := key.(*ast.StringExpr)
	return ok
}

func meteredKey(function string, key ast.Expr) ast.Expr {
	if key == nil || isName(key) {
		return key
	}
	return callOf(function, key, key)
}

func meteredConcat(node *ast.StringConcatOpExpr) ast.Expr {
	if rest, ok := node.Rhs.(*ast.FuncCallExpr); ok && len(rest.Args) < maxJoined {
		if function, ok := rest.Func.(*ast.IdentExpr); ok && function.Value == meterConcat {
			return callOf(meterConcat, node, append([]ast.Expr{node.Lhs}, rest.Args...)...)
		}
	}
	return callOf(meterConcat, node, node.Lhs, node.Rhs)
}

// callOf builds a call in which each argument, and the result, is one value.
func callOf(function string, at ast.PositionHolder, args ...ast.Expr) ast.Expr {
	switch last := args[len(args)-1].(type) {
	case *ast.FuncCallExpr:
		last.AdjustRet = true
	case *ast.Comma3Expr:
		last.AdjustRet = true
	}
	call := &ast.FuncCallExpr{Func: &ast.IdentExpr{Value: function}, Args: args, AdjustRet: true}
	for _, node := range []ast.PositionHolder{call, call.Func} {
		node.SetLine(at.Line())
		node.SetLastLine(at.LastLine())
	}
	return call
}
