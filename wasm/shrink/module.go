package main

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

const (
	header        = "\x00asm\x01\x00\x00\x00"
	functionNames = "\x04name\x01"
)

// The sections, in the order that the format requires.
const (
	customSection = iota
	typeSection
	importSection
	functionSection
	_
	_
	_
	exportSection
	startSection
	elementSection
	codeSection
	dataSection
	sectionKinds
)

type module struct {
	sections [sectionKinds][]byte
	// Go imports only functions, and they are numbered before its own.
	imports   int64
	functions []function
}

type function struct {
	// name is empty in a module that was linked with -s.
	name string
	// index is its number as it was linked, and signature that of its type.
	index, signature int64
	body             []byte
}

// parse keeps no custom section: they hold names, and the build's id.
func parse(file []byte) (*module, error) {
	rest, ok := bytes.CutPrefix(file, []byte(header))
	if !ok {
		return nil, errors.New("it is not WebAssembly")
	}
	m, r := new(module), &reader{rest: rest}
	names := map[int64]string{}
	for len(r.rest) > 0 {
		switch kind, content := r.byte(), r.sized(); {
		case kind >= sectionKinds || kind == startSection:
			return nil, fmt.Errorf("it has a section of kind %d, which is unknown here", kind)
		case kind != customSection:
			m.sections[kind] = content
		case bytes.HasPrefix(content, []byte(functionNames)):
			list := &reader{rest: (&reader{rest: content[len(functionNames):]}).sized()}
			list.each(func() {
				index := list.unsigned()
				names[index] = string(list.sized())
			})
		}
	}
	return m, errors.Join(r.err, m.readFunctions(names))
}

func (m *module) section(kind int) *reader { return &reader{rest: m.sections[kind]} }

func (m *module) readFunctions(names map[int64]string) error {
	m.imports = m.section(importSection).unsigned()
	signatures, bodies := m.section(functionSection), m.section(codeSection)
	signatures.unsigned()
	bodies.each(func() {
		index := m.imports + int64(len(m.functions))
		m.functions = append(m.functions, function{names[index], index, signatures.unsigned(), bodies.sized()})
	})
	return errors.Join(signatures.err, bodies.err)
}

// encode writes the functions in their present order. Go's addresses of code are
// places in the table, which stay as they were.
func (m *module) encode(rewrite func(code) code) ([]byte, error) {
	renumbered := make([]int64, m.imports+int64(len(m.functions)))
	for i := range m.imports {
		renumbered[i] = i
	}
	for i, f := range m.functions {
		renumbered[f.index] = m.imports + int64(i)
	}
	sections := m.sections
	signatures, bodies := appendUnsigned(nil, len(m.functions)), appendUnsigned(nil, len(m.functions))
	for _, f := range m.functions {
		r := &reader{rest: f.body}
		r.each(func() { _, _ = r.unsigned(), r.byte() })
		locals := slices.Clone(f.body[:len(f.body)-len(r.rest)])
		instructions := decode(r)
		if r.err != nil {
			return nil, fmt.Errorf("function %d %s: %w", f.index, f.name, r.err)
		}
		signatures, bodies = appendUnsigned(signatures, f.signature), appendSized(bodies, rewrite(instructions).appendTo(locals, renumbered))
	}
	sections[functionSection], sections[codeSection] = signatures, bodies
	var errs [3]error
	sections[exportSection], errs[0] = exports(m.section(exportSection), renumbered)
	sections[elementSection], errs[1] = elements(m.section(elementSection), renumbered)
	sections[dataSection], errs[2] = joinData(m.section(dataSection))
	file := []byte(header)
	for kind, content := range sections {
		if content != nil {
			file = appendSized(append(file, byte(kind)), content)
		}
	}
	return file, errors.Join(errs[:]...)
}

func exports(r *reader, renumbered []int64) ([]byte, error) {
	const ofFunction = 0
	b := appendUnsigned(nil, (&reader{rest: r.rest}).unsigned())
	r.each(func() {
		name, kind, index := r.sized(), r.byte(), r.unsigned()
		if kind == ofFunction {
			index = renumbered[index]
		}
		b = appendUnsigned(append(appendSized(b, name), kind), index)
	})
	return b, r.err
}

func elements(r *reader, renumbered []int64) ([]byte, error) {
	b := appendUnsigned(nil, (&reader{rest: r.rest}).unsigned())
	r.each(func() {
		b = appendUnsigned(appendPlace(b, r.place()), (&reader{rest: r.rest}).unsigned())
		r.each(func() { b = appendUnsigned(b, renumbered[r.unsigned()]) })
	})
	return b, r.err
}

// place reads where in the table or the memory a segment goes.
func (r *reader) place() int64 {
	kind, op, at, last := r.byte(), r.byte(), r.signed(), r.byte()
	if kind != 0 || op != i32Const || last != end || at < 0 {
		r.fail(errors.New("a segment has no fixed place"))
	}
	return at
}

func appendPlace(b []byte, at int64) []byte {
	return append(appendSigned(append(b, 0, i32Const), at), end)
}

// joinData undoes the linker's cutting of the data at every few zeros. The
// zeros compress to nothing, and the addresses of 100,000 pieces do not.
func joinData(r *reader) ([]byte, error) {
	const longestGap = 1024
	type segment struct {
		at   int64
		data []byte
	}
	var joined []*segment
	last := &segment{at: -2 * longestGap}
	r.each(func() {
		at, data := r.place(), r.sized()
		if gap := at - last.at - int64(len(last.data)); gap >= 0 && gap <= longestGap {
			last.data = append(append(last.data, make([]byte, gap)...), data...)
		} else {
			last = &segment{at, slices.Clone(data)}
			joined = append(joined, last)
		}
	})
	b := appendUnsigned(nil, len(joined))
	for _, s := range joined {
		b = appendSized(appendPlace(b, s.at), s.data)
	}
	return b, r.err
}
