// Shrink rewrites, in place, a WebAssembly module that Go has linked, so that it
// does the same and compresses better. Go's output is valid, but made in haste:
// gzip pays for each number that differs from one call or jump to the next.
package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: shrink FILE.wasm")
		os.Exit(2)
	}
	if err := shrinkFile(os.Args[1]); err != nil {
		fmt.Fprintf(os.Stderr, "shrink %s: %v\n", os.Args[1], err)
		os.Exit(1)
	}
}

func shrinkFile(path string) error {
	file, err := os.ReadFile(path)
	if err == nil {
		file, err = shrink(file)
	}
	if err != nil {
		return err
	}
	return os.WriteFile(path, file, 0o666)
}

func shrink(file []byte) ([]byte, error) {
	m, err := parse(file)
	if err != nil {
		return nil, err
	}
	// Gzip looks back 32 KB, and functions with like names have like code.
	slices.SortStableFunc(m.functions, func(a, b function) int { return strings.Compare(a.name, b.name) })
	return m.encode(func(c code) code { return c.foldOffsets().jumpDirectly().unwindInPlace() })
}
