package say

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// pluralRule has the conditions for each form of a counted noun but the last,
// which takes the numbers that are left.
type pluralRule [][]condition

// condition is "n=1", "n%10=2..4" or "n%100!=11".
type condition struct {
	modulus, low, high int64
	negated            bool
}

func (r pluralRule) form(n int64) int {
	for i, conditions := range r {
		if !slices.ContainsFunc(conditions, func(c condition) bool { return !c.holds(n) }) {
			return i
		}
	}
	return len(r)
}

func (c condition) holds(n int64) bool {
	if c.modulus > 0 {
		n %= c.modulus
	}
	return (c.low <= n && n <= c.high) != c.negated
}

func readPluralForm(text string) (form []condition, err error) {
	number := func(text string) int64 {
		n, problem := strconv.ParseInt(text, 10, 64)
		err = errors.Join(err, problem)
		return n
	}
	for word := range strings.FieldsSeq(text) {
		var c condition
		left, right, _ := strings.Cut(word, "=")
		if left, c.negated = strings.CutSuffix(left, "!"); left != "n" {
			c.modulus = number(strings.TrimPrefix(left, "n%"))
		}
		low, high, isRange := strings.Cut(right, "..")
		if !isRange {
			high = low
		}
		c.low, c.high = number(low), number(high)
		form = append(form, c)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the plural rule %q", text)
	}
	return form, nil
}
