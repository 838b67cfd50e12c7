// Package order sorts with one copy of the code. The slices package makes
// another 30 KB for each type that it sorts, and the page has to download them.
package order

import "sort"

// By keeps equal items in their order.
func By[T any](items []T, compare func(a, b T) int) {
	sort.SliceStable(items, func(i, j int) bool { return compare(items[i], items[j]) < 0 })
}

// Unstable is faster than By for a long list, and leaves equal items in any order.
func Unstable[T any](items []T, compare func(a, b T) int) {
	sort.Slice(items, func(i, j int) bool { return compare(items[i], items[j]) < 0 })
}
