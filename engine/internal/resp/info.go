package resp

import "fmt"

// Info builds the "name:value" lines of INFO.
type Info struct {
	text []byte
}

// Add writes one line. A bool is written as 1 or 0.
func (i *Info) Add(name string, value any) {
	switch value {
	case true:
		value = 1
	case false:
		value = 0
	}
	i.text = fmt.Appendf(i.text, "%s:%v\r\n", name, value)
}

func (i *Info) String() string { return string(i.text) }

// HumanBytes writes a size as INFO's fields that end in _human do.
func HumanBytes(count int64) string {
	for i, unit := range "TGMK" {
		if size := int64(1) << (40 - 10*i); count >= size {
			return fmt.Sprintf("%.2f%c", float64(count)/float64(size), unit)
		}
	}
	return fmt.Sprintf("%dB", count)
}
