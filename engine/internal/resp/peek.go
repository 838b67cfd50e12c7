package resp

// PeekKeys appends the first argument of each whole command at the start of
// buf, for as many commands as keys has room. It is a quick guess at the keys of
// a pipeline: it checks little, and stops at whatever is unusual.
func PeekKeys(keys [][]byte, buf []byte) [][]byte {
	for range cap(keys) - len(keys) {
		count, at := shortLength(buf, 0)
		if at == 0 || buf[0] != '*' {
			break
		}
		var key []byte
		for i := range count {
			length, start := shortLength(buf, at)
			if at = start + length + 2; start == 0 || at > len(buf) {
				return keys
			}
			if i == 1 {
				key = buf[start : start+length]
			}
		}
		if buf = buf[at:]; key != nil {
			keys = append(keys, key)
		}
	}
	return keys
}

// shortLength reads a line such as "$5\r\n" at buf[at] if it is whole, right and
// has at most four digits. It returns where the next begins, or else zero.
func shortLength(buf []byte, at int) (n, next int) {
	for i := at + 1; i+1 < len(buf) && i <= at+5; i++ {
		digit := buf[i] - '0'
		switch {
		case buf[i] == '\r' && buf[i+1] == '\n' && i > at+1:
			return n, i + 2
		case digit > 9 || n == 0 && i > at+1:
			return 0, 0
		}
		n = n*10 + int(digit)
	}
	return 0, 0
}
