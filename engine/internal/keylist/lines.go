package keylist

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

const maxKeyBytes = 16 << 20

// Failure is what an error among the keys is called.
var Failure = say.New("an error, so the list may be incomplete")

// surroundings are the lines of a terminal that are no keys.
var surroundings = []struct {
	what    say.Message
	pattern *regexp.Regexp
}{
	{Failure, regexp.MustCompile(`^(\(error\) |(ERR|NOAUTH|NOPERM|WRONGPASS|LOADING|BUSY|CLUSTERDOWN|MASTERDOWN|DENIED|ERROR:|Error:|SCAN error:|AUTH failed:) |(MOVED|ASK) \d+ |Could not connect to |I/O error)`)},
	{say.New("a prompt"), regexp.MustCompile(`^(([\w.\[\]:-]+:\d+(\[\d+\])?(\(TX\))?|redis|valkey|not connected|>>)>( |$)|(\[\S+@\S+ \S+\]|\S+@\S+:[~/]\S*|\S+@\S+ \S+ |(ba)?sh-[\d.]+|/\S* )[$#%]( |$)|(PS )?[A-Z]:\\[^>]*>|[$%] |\$$|.*\b(redis|valkey)-cli(\.exe)? )`)},
	{say.New("a remark of redis-cli's"), regexp.MustCompile(`^((\d+\) +)?\((empty [a-z ]+|nil|[\d.]+s)\)$|\(integer\) |Warning: Using a password |-> Redirected to slot )`)},
	{say.New("a code fence"), regexp.MustCompile("^```\\w*$")},
}

var (
	// numbered matches the start of a line of KEYS or SCAN as redis-cli shows it.
	numbered = regexp.MustCompile(`^\s*(\d+\)\s+)+"`)
	// A cursor looks like a key, until the page of keys follows it.
	cursor = regexp.MustCompile(`^1\) "\d+"$`)
	page   = regexp.MustCompile(`^2\) +(1\) |\(empty )`)
	// answerer stands before each node's reply to "redis-cli --cluster call".
	answerer = regexp.MustCompile(`^\S+:\d+:( |$)`)
	quoted   = regexp.MustCompile(`"([^"\\]|\\.)*"`)
)

// surrounding says what a line is, if it is no key.
func surrounding(line string) say.Message {
	// Nearly every key is ruled out by this, which is far cheaper than the patterns.
	if !strings.ContainsAny(line, " >$#(`") {
		return say.Message{}
	}
	for _, s := range surroundings {
		if s.pattern.MatchString(line) {
			return s.what
		}
	}
	return say.Message{}
}

// lines reads one key a line.
func (r *reader) lines(in io.Reader, head []string) error {
	head = slices.DeleteFunc(head, func(line string) bool {
		return strings.TrimSpace(line) == "" || !surrounding(strings.TrimSpace(line)).IsZero()
	})
	r.doubtForm(head)
	lines, number, held, calling := bufio.NewScanner(in), 1, "", false
	for lines.Buffer(make([]byte, 64<<10), maxKeyBytes); lines.Scan(); number++ {
		line := lines.Text()
		if held != "" && page.MatchString(line) {
			r.PassedOver(say.New("a cursor of SCAN"), held)
		} else if held != "" {
			r.line(held)
		}
		if calling = calling || strings.HasPrefix(line, ">>> Calling "); calling {
			line = line[len(answerer.FindString(line)):]
		}
		switch held = ""; {
		case line == "":
		case strings.HasPrefix(line, "1) ") && cursor.MatchString(line):
			held = line
		case len(head) == 1 && r.wholeList(line):
		default:
			r.line(line)
		}
	}
	if held != "" {
		r.line(held)
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return say.Errorf("line %d is longer than %d MiB; is this a list of keys?", number, maxKeyBytes>>20)
	}
	return lines.Err()
}

// doubtForm speaks up about a list that could as well be a table.
func (r *reader) doubtForm(head []string) {
	if len(head) < 2 {
		return
	}
	if first := strings.TrimSpace(head[0]); isKeyHeading(strings.Trim(first, `"`)) {
		r.Doubt(say.New("the first line may be a heading; if so, delete it or name it with --column"), first)
	}
	for _, separator := range separators {
		if !slices.ContainsFunc(head, func(line string) bool { return !strings.ContainsRune(line, separator) }) {
			r.Doubt(say.New(`every line has a %q; if this is a table, head its keys "key" or give --column`, separator), strings.TrimSpace(head[0]))
		}
	}
}

func (r *reader) line(line string) {
	if key, ok := unquote(line); ok {
		r.Key(key)
		r.checkEncoding(line)
	} else if strings.TrimSpace(line) == "" {
		r.PassedOver(say.New("spaces alone"), line)
	} else if what := surrounding(strings.TrimSpace(line)); !what.IsZero() {
		r.PassedOver(what, line)
	} else {
		r.Key(line)
		r.check(line)
	}
}

// unquote reads a key in redis-cli's quotes. Spaces outside them are no part of it.
func unquote(line string) (key string, ok bool) {
	if line = strings.TrimSpace(line); !strings.HasSuffix(line, `"`) {
		return "", false
	}
	line = line[max(len(numbered.FindString(line))-1, 0):]
	words, err := resp.SplitWords(line)
	if line[0] != '"' || err != nil || len(words) != 1 {
		return "", false
	}
	return words[0], true
}

// wholeList reads the one line that redis-cli writes with --csv or --json.
func (r *reader) wholeList(line string) bool {
	var keys []string
	if !strings.HasPrefix(line, `["`) || json.Unmarshal([]byte(line), &keys) != nil {
		keys = quoted.FindAllString(line, -1)
		if len(keys) < 2 || strings.Join(keys, ",") != line {
			return false
		}
		for i := range keys {
			keys[i], _ = unquote(keys[i])
		}
	}
	for _, key := range keys {
		r.Key(key)
	}
	return true
}
