package resp

import (
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// readCommands feeds stream in pieces of the given size, reusing the buffer as a host does.
func readCommands(stream string, piece int, limits Limits) (commands [][]string, err error) {
	var in Inbox
	var reader CommandReader
	scratch := make([]byte, piece)
	for chunk := range slices.Chunk([]byte(stream), piece) {
		in.Add(scratch[:copy(scratch, chunk)])
		for {
			args, size, err := reader.Next(in.Bytes(), limits)
			if err != nil {
				return commands, err
			}
			if size == 0 {
				break
			}
			in.Skip(size)
			var words []string
			for _, arg := range args {
				words = append(words, string(arg))
			}
			if words != nil {
				commands = append(commands, words)
			}
		}
		in.Keep()
		clear(scratch)
	}
	return commands, nil
}

func TestCommandsSurviveAnySplit(t *testing.T) {
	stream := "*2\r\n$3\r\nGET\r\n$4\r\na\r\nb\r\n*0\r\n*-1\r\n\r\nSET k \"v 1\"\r\n$5 x\n*1\r\n$0\r\n\r\n"
	want := [][]string{{"GET", "a\r\nb"}, {"SET", "k", "v 1"}, {"$5", "x"}, {""}}
	for piece := 1; piece <= len(stream); piece++ {
		if got, err := readCommands(stream, piece, DefaultLimits); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("pieces of %d: %q, %v", piece, got, err)
		}
	}
}

func TestBadFramesAreRefused(t *testing.T) {
	long := strings.Repeat("1", MaxInline+1)
	for _, c := range []struct {
		stream string
		limits Limits
		want   string
	}{
		{"*1\r\n$9223372036854775807\r\n", DefaultLimits, "invalid bulk length"},
		{"*1\r\n$-5\r\n", DefaultLimits, "invalid bulk length"},
		{"*1\r\n$1\r\nabc", DefaultLimits, "invalid bulk length"},
		{"*2147483648\r\n", DefaultLimits, "invalid multibulk length"},
		{"*x\r\n", DefaultLimits, "invalid multibulk length"},
		{"*1\r\n:1\r\n", DefaultLimits, "expected '$', got ':'"},
		{"GET \"a\r\n", DefaultLimits, "unbalanced quotes in request"},
		{long, DefaultLimits, "too big inline request"},
		{"*" + long, DefaultLimits, "too big mbulk count string"},
		{"*1\r\n$" + long, DefaultLimits, "too big bulk count string"},
		{"*11\r\n", GuestLimits, "unauthenticated multibulk length"},
		{"*1\r\n$16385\r\n", GuestLimits, "unauthenticated bulk length"},
	} {
		if _, err := readCommands(c.stream, 4096, c.limits); err == nil || err.Error() != "ERR Protocol error: "+c.want {
			t.Errorf("%.30q: got %v, want %s", c.stream, err, c.want)
		}
	}
}

// Only a frame that arrives whole can be read in one pass.
func TestADamagedFrameIsJudgedAlikeWholeAndInPieces(t *testing.T) {
	const frame = "*3\r\n$3\r\nSET\r\n$0\r\n\r\n$10\r\n0123456789\r\n"
	for _, limits := range []Limits{DefaultLimits, {MaxArgs: 2, MaxBulk: 10}, {MaxArgs: 3, MaxBulk: 9}} {
		for at := range len(frame) {
			for _, other := range []string{"", "0", "2", "-", "$", "*", "\r", "\n", "x", frame[at : at+1]} {
				stream := frame[:at] + other + frame[at+1:] + frame
				whole, wholeErr := readCommands(stream, len(stream), limits)
				if pieces, err := readCommands(stream, 1, limits); !reflect.DeepEqual(whole, pieces) || !reflect.DeepEqual(wholeErr, err) {
					t.Errorf("%q whole: %q, %v; in pieces: %q, %v", stream, whole, wholeErr, pieces, err)
				}
			}
		}
	}
}

func FuzzCommandReader(f *testing.F) {
	f.Add("*2\r\n$3\r\nGET\r\n$1\r\nk\r\nPING\n")
	f.Fuzz(func(t *testing.T, stream string) {
		whole, _ := readCommands(stream, len(stream)+1, DefaultLimits)
		if pieces, _ := readCommands(stream, 3, DefaultLimits); !reflect.DeepEqual(whole, pieces) {
			t.Fatalf("whole: %q, in pieces: %q", whole, pieces)
		}
	})
}

func TestParseInt(t *testing.T) {
	for _, good := range []string{"0", "-1", "9223372036854775807", "-9223372036854775808"} {
		if n, ok := ParseInt(good); !ok || strconv.FormatInt(n, 10) != good {
			t.Errorf("ParseInt(%q) = %d, %v", good, n, ok)
		}
	}
	for _, bad := range []string{"", "-", "+1", "01", "-0", " 1", "1.0", "9223372036854775808", "-9223372036854775809", "99999999999999999999"} {
		if _, ok := ParseInt(bad); ok {
			t.Errorf("ParseInt(%q) succeeded", bad)
		}
	}
}

func TestSplitWords(t *testing.T) {
	got, err := SplitWords(` a "b\x41\n\"" 'c\'\n' d"e f" ""`)
	if want := []string{"a", "bA\n\"", `c'\n`, "de f", ""}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	for _, bad := range []string{`"a`, `'a`, `"a"b`, `"a\"`} {
		if _, err := SplitWords(bad); err == nil {
			t.Errorf("%s was accepted", bad)
		}
	}
}

func TestJoinWordsIsSafeAndReversible(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		words := []string{rapid.String().Draw(t, "text"), string(rapid.SliceOf(rapid.Byte()).Draw(t, "bytes"))}
		line := JoinWords(words)
		if got, err := SplitWords(line); err != nil || !slices.Equal(got, words) || strings.ContainsAny(line, "\x1b\r\n\u009b") {
			t.Fatalf("%q became %q, then %q, %v", words, line, got, err)
		}
	})
}

func TestRepliesReadAndFormat(t *testing.T) {
	w := Writer{RESP3: true}
	w.Array(5)
	w.Map(1)
	w.BulkString("名\x1b")
	w.Double(1.5)
	w.Strings("a", "b")
	w.Null()
	w.Error("ERR a\r\n+OK")
	w.Set(0)
	want := "1) 1# \"名\\x1b\" => (double) 1.5\n2) 1) \"a\"\n   2) \"b\"\n3) (nil)\n4) (error) ERR a  +OK\n5) (empty set)"

	var in Inbox
	var reader ReplyReader
	for i := range w.Buf {
		in.Add(w.Buf[i : i+1])
		reply, ok, err := reader.Next(&in)
		in.Keep()
		if err != nil || ok != (i == len(w.Buf)-1) {
			t.Fatalf("byte %d: ok %v, %v", i, ok, err)
		}
		if got := Format(reply, Quote); ok && got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func FuzzReplyReader(f *testing.F) {
	f.Add([]byte("%1\r\n=7\r\ntxt:a\nb\r\n*2\r\n:1\r\n$-1\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if reply, err := ParseReply(data); err == nil && strings.ContainsAny(Format(reply, Quote), "\x1b\r") {
			t.Fatalf("control characters in %q", Format(reply, Quote))
		}
	})
}
