package keylist

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// mostTitles is how many lines may stand above a table's headings.
const mostTitles = 10

var (
	separators  = []rune{'\t', ',', ';', '|'}
	keyHeadings = []string{"key", "keys", "keyname", "rediskey", "键", "键名", "键名称", "key名", "key名称"}
	// otherHeadings mark a row as headings, though none of them is for keys.
	otherHeadings = []string{"type", "ttl", "size", "value", "db", "database", "encoding", "memory", "类型", "大小"}
	totals        = []string{"total", "totals", "sum", "grandtotal", "合计", "总计"}
	types         = []string{"string", "list", "set", "zset", "hash", "stream", "sortedset"}
)

// table is the layout of an export.
type table struct {
	separator rune
	// titles counts the lines above it.
	titles int
	// headings is nil if it has none.
	headings      []string
	column, width int
}

func plain(cell string) string {
	return strings.ToLower(strings.NewReplacer(" ", "", "_", "", "-", "", "\u00a0", "").Replace(strings.TrimSpace(cell)))
}

func isKeyHeading(cell string) bool   { return slices.Contains(keyHeadings, plain(cell)) }
func isOtherHeading(cell string) bool { return slices.Contains(otherHeadings, plain(cell)) }

func isNumber(cell string) bool {
	_, err := strconv.Atoi(strings.TrimSpace(cell))
	return err == nil
}

// isWord is true of a cell such as a type, which a row of sums leaves empty.
func isWord(cell string) bool { return strings.ContainsFunc(cell, unicode.IsLetter) }

func newRows(in io.Reader, separator rune) *csv.Reader {
	rows := csv.NewReader(in)
	// Programs that write tabs seldom quote, so there a quote may be part of a key.
	rows.Comma, rows.FieldsPerRecord, rows.LazyQuotes = separator, -1, separator == '\t'
	return rows
}

func cells(line string, separator rune) []string {
	row, err := newRows(strings.NewReader(line), separator).Read()
	if err != nil {
		return nil
	}
	return row
}

// findTable returns nil for a plain list. Keys may hold commas, so only headings,
// a column of Redis's types or the user's word make a table.
func findTable(head []string, column string) (*table, error) {
	number, _ := strconv.Atoi(column)
	wanted := isKeyHeading
	if column != "" && number == 0 {
		wanted = func(cell string) bool { return plain(cell) == plain(column) }
	}
	for i, line := range head[:min(len(head), mostTitles)] {
		for _, separator := range separators {
			row := cells(line, separator)
			t := &table{separator: separator, titles: i, headings: row, column: slices.IndexFunc(row, wanted), width: len(row)}
			if len(row) < 2 || t.column < 0 && !slices.ContainsFunc(row, isOtherHeading) || !t.fits(head) {
				continue
			}
			if number != 0 {
				t.column = number - 1
			} else if t.column < 0 && column == "" {
				t.column = slices.IndexFunc(row, func(cell string) bool { return plain(cell) == "name" })
			}
			if t.column < 0 || t.column >= t.width {
				return nil, say.Errorf(`line %d: which column has the keys? The headings are %s; call one "key", or give it with --column`, i+1, resp.Printable(strings.Join(row, ", ")))
			}
			return t, nil
		}
	}
	return findBareTable(head, column, number)
}

// fits tells headings from a key such as "key,1" in a plain list: the line
// below headings has columns too, and the lines above them are not like them.
func (t *table) fits(head []string) bool {
	if slices.ContainsFunc(t.headings, isNumber) || slices.ContainsFunc(head[:t.titles], func(line string) bool {
		row := cells(line, t.separator)
		return len(row) == t.width && !slices.Contains(row, "")
	}) {
		return false
	}
	below := slices.IndexFunc(head[t.titles+1:], func(line string) bool { return strings.TrimSpace(line) != "" })
	return below < 0 || strings.ContainsRune(head[t.titles+1+below], t.separator)
}

// findBareTable is for a table whose first row has no known heading.
func findBareTable(head []string, column string, number int) (*table, error) {
	first := slices.IndexFunc(head, func(line string) bool { return strings.TrimSpace(line) != "" })
	if first < 0 {
		return nil, nil
	}
	t := &table{separator: ',', titles: first}
	var row []string
	for _, separator := range separators {
		if split := cells(head[first], separator); len(split) > max(len(row), 1) || row == nil && separator == ',' {
			row, t.separator = split, separator
		}
	}
	t.width, t.column = len(row), number-1
	isType := func(cell string) bool { return slices.Contains(types, plain(cell)) }
	switch {
	case column == "":
		t.column = slices.IndexFunc(row, func(cell string) bool { return !isType(cell) && !isNumber(cell) })
		if t.column < 0 || len(row) < 2 || slices.ContainsFunc(head[first:], func(line string) bool {
			return strings.TrimSpace(line) != "" && !slices.ContainsFunc(cells(line, t.separator), isType)
		}) {
			return nil, nil
		}
	case number == 0:
		t.headings, t.column = row, slices.IndexFunc(row, func(cell string) bool { return plain(cell) == plain(column) })
	}
	if t.column < 0 || t.column >= t.width {
		return nil, say.Errorf("there is no column %s in line %d: %s", resp.Quote(column), first+1, resp.Printable(fmt.Sprintf("%.200s", strings.TrimSpace(head[first]))))
	}
	if isKeyHeading(row[t.column]) {
		t.headings = row
	}
	return t, nil
}

func (r *reader) table(in *bufio.Reader, t *table) error {
	for range t.titles {
		// These lines were in the head, so they can be read.
		if line, _ := in.ReadString('\n'); strings.TrimSpace(line) != "" {
			r.PassedOver(say.New("a line above the table"), strings.TrimSpace(line))
		}
	}
	rows := newRows(in, t.separator)
	for rows.ReuseRecord = true; ; {
		row, err := rows.Read()
		var bad *csv.ParseError
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.As(err, &bad):
			return say.Errorf("line %d: a quote is out of place; in CSV, a cell with a quote in it is quoted, and the quote doubled", t.titles+bad.StartLine)
		case err != nil:
			return err
		}
		if err := r.row(t, row); err != nil {
			line, _ := rows.FieldPos(0)
			return say.Errorf("line %d: %w", t.titles+line, err)
		}
	}
}

func (r *reader) row(t *table, row []string) error {
	filled := len(row)
	for filled > 0 && strings.TrimSpace(row[filled-1]) == "" {
		filled--
	}
	whole := func() string { return strings.Join(row, string(t.separator)) }
	switch {
	case filled == 0:
	case slices.Equal(row, t.headings):
		r.PassedOver(say.New("headings, with the keys in column %d", t.column+1), whole())
	case len(row) < t.width && !surrounding(whole()).IsZero():
		r.PassedOver(surrounding(whole()), whole())
	case filled > t.width:
		return say.Errorf("it has %d columns, and the table has %d; a cell with a %q in it needs quotes", filled, t.width, t.separator)
	case t.column >= len(row) || row[t.column] == "":
		r.PassedOver(say.New("a row with no key"), whole())
	case t.column == 0 && t.width > 2 && slices.Contains(totals, plain(row[0])) && !slices.ContainsFunc(row[1:], isWord):
		r.PassedOver(say.New("a row of totals"), whole())
	default:
		key := row[t.column]
		r.Key(key)
		r.check(key)
		if strings.Contains(key, "\n") {
			r.Doubt(say.New("a line break is part of the key; a quote may have been left open"), key)
		} else if len(row) < t.width {
			r.Doubt(say.New("the row has fewer columns than the table"), whole())
		}
	}
	return nil
}
