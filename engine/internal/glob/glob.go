// Package glob matches the patterns of KEYS, SCAN, PSUBSCRIBE and CONFIG GET.
package glob

// Match reports whether all of text matches pattern, which may hold *, ?,
// [a-z], [^a] and backslash escapes. Only the last * is ever retried, so the
// time is at worst the product of the two lengths.
func Match(pattern, text string) bool {
	p, t := 0, 0
	starP, starT := -1, 0
	for t < len(text) {
		if p < len(pattern) && pattern[p] == '*' {
			p++
			starP, starT = p, t
			continue
		}
		if size, ok := matchOne(pattern[p:], text[t]); ok {
			p, t = p+size, t+1
			continue
		}
		if starP < 0 {
			return false
		}
		starT++
		p, t = starP, starT
	}
	for p < len(pattern) && pattern[p] == '*' {
		p++
	}
	return p == len(pattern)
}

// matchOne matches one byte against the start of a pattern, and says how long that start is.
func matchOne(pattern string, b byte) (size int, ok bool) {
	switch {
	case pattern == "":
		return 0, false
	case pattern[0] == '?':
		return 1, true
	case pattern[0] == '[':
		return matchClass(pattern, b)
	case pattern[0] == '\\' && len(pattern) > 1:
		return 2, pattern[1] == b
	}
	return 1, pattern[0] == b
}

// matchClass lets the end of the pattern close the class, as Redis does.
func matchClass(pattern string, b byte) (size int, ok bool) {
	i := 1
	negated := i < len(pattern) && pattern[i] == '^'
	if negated {
		i++
	}
	for i < len(pattern) && pattern[i] != ']' {
		switch {
		case pattern[i] == '\\' && i+1 < len(pattern):
			ok, i = ok || pattern[i+1] == b, i+2
		case i+2 < len(pattern) && pattern[i+1] == '-':
			low, high := min(pattern[i], pattern[i+2]), max(pattern[i], pattern[i+2])
			ok, i = ok || low <= b && b <= high, i+3
		default:
			ok, i = ok || pattern[i] == b, i+1
		}
	}
	return min(i+1, len(pattern)), ok != negated
}
