package node_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

// A template is a command with holes: <name> draws from a pool, [a b] is there
// or not, and (a|b) is one of them. A leading ~name is a relaxation.
const templateFile = "testdata/data/templates.txt"

var pools = map[string][]string{
	"str": {"s1", "s2", "s3", "s1", "s2", "none", "l1"}, "list": {"l1", "l2", "l1", "l2", "none", "h1"}, "hash": {"h1", "h2", "h1", "none", "t1"},
	"set": {"t1", "t2", "t3", "t1", "none", "z1"}, "zset": {"z1", "z2", "z3", "z1", "none", "s1"}, "any": {"s1", "s2", "l1", "h1", "t1", "z1", "z2", "none"},
	"either": {"z1", "z2", "t1", "t2", "none", "l1"},
	"value":  {"a", "b", "c", "abcabc", `""`, "1", "-7", "10", "1.5", "007", `"\x00\xff"`, "9223372036854775807", `" 1"`, "xyz"},
	"member": {"a", "b", "c", "d", "e", "1", "2", "30", `""`},
	"int":    {"0", "1", "2", "3", "-1", "-2", "5", "-100", "100", "x", "1.0", "9223372036854775807", "-9223372036854775808", "99999999999999999999"},
	"bits":   {"0", "1", "-1", "100", "-200", "70000", "4611686018427387904", "x"},
	"small":  {"0", "1", "2", "3", "7", "-1", "-3", "20", "x"},
	"count":  {"0", "1", "2", "100", "-1", "x"},
	"float":  {"0", "1", "2", "-3", "1.5", "0.25", "1e3", "inf", "-inf", "nan", "x", "+2", `""`, "0x10"},
	"score":  {"0", "1", "2", "(1", "(2", "-inf", "+inf", "(inf", "1.5", "x", "(", `""`},
	"lex":    {"-", "+", "[a", "(a", "[c", "(d", "[", "a"},
	"ttl":    {"100000", "200000", "300000", "0", "-1", "x", "9223372036854775807"},
	"at":     {"4000000000", "4100000000", "1", "-1", "x", "9223372036854775807"},
	"atms":   {"4000000000000", "4100000000123", "1", "0", "x"},
	"glob":   {"*", "a*", "?1", "[a-c]", "[^s]*", `\\a`},
	"field":  {"u8", "i8", "u1", "i5", "u63", "i64", "u64", "x"}, "offset": {"0", "3", "#1", "17", "-1"},
}

var (
	holes     = regexp.MustCompile(`<\w+>`)
	optionals = regexp.MustCompile(`\[([^\[\]]*)\]`)
	choices   = regexp.MustCompile(`\(([^()]*)\)`)
)

func fillTemplate(random *rand.Rand, template string) string {
	pick := func(from []string) string { return from[random.IntN(len(from))] }
	for optionals.MatchString(template) {
		template = optionals.ReplaceAllStringFunc(template, func(s string) string { return pick([]string{"", s[1 : len(s)-1]}) })
	}
	template = choices.ReplaceAllStringFunc(template, func(s string) string { return pick(strings.Split(s[1:len(s)-1], "|")) })
	return holes.ReplaceAllStringFunc(template, func(s string) string { return pick(pools[s[1:len(s)-1]]) })
}

var dataRelaxations = map[string]func(*resp.Value){
	"order": transcriptRelaxations["order"],
	// Pairs in the order of a hash table.
	"pairs": func(v *resp.Value) {
		if v.IsAggregate() {
			texts := v.Strings()
			pairs := slices.Collect(slices.Chunk(texts, 2))
			slices.SortFunc(pairs, slices.Compare)
			*v = resp.Value{Type: v.Type, Str: fmt.Sprint(pairs)}
		}
	},
	// Random picks have the same shape and size.
	"random": func(v *resp.Value) {
		if v.Type == resp.TypeBulk || v.Type == resp.TypeDouble {
			v.Str = ""
		}
	},
	// The two clocks differ, so of a time to live only the sign is compared.
	"clock": func(v *resp.Value) { v.Int = min(v.Int, 1) },
}

func readTemplates(t *testing.T, file string) (templates []string) {
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			templates = append(templates, line)
		}
	}
	return templates
}

// listen turns every notification on. It returns a function that gives those
// which each server has sent since the last call.
func (s *twinServers) listen() func(misses bool) (ours, theirs []string) {
	s.play("CONFIG SET notify-keyspace-events AEmn")
	s.play("b: PSUBSCRIBE __key*")
	return func(misses bool) (ours, theirs []string) {
		s.theirs["b"].Send("PING")
		for event := s.theirs["b"].Receive(); len(event.Items) == 4; event = s.theirs["b"].Receive() {
			theirs = append(theirs, fmt.Sprint(event.Strings()[2:]))
		}
		for len(s.ours["b"].Replies) > 0 {
			ours = append(ours, fmt.Sprint(s.ours["b"].Next().Strings()[2:]))
		}
		unwanted := func(event string) bool { return !misses && strings.Contains(event, ":keymiss ") }
		return slices.DeleteFunc(ours, unwanted), slices.DeleteFunc(theirs, unwanted)
	}
}

func TestRandomDataCommandsMatchRedis(t *testing.T) {
	templates := readTemplates(t, templateFile)
	seeds := uint64(5)
	if testenv.Thorough() {
		seeds = 12
	}
	for seed := range seeds {
		d, protocol := dialect.All()[min(seed/4, 1)], strconv.Itoa(2+int(seed%2))
		t.Run(fmt.Sprintf("%v/seed%d/resp%s", d, seed, protocol), func(t *testing.T) {
			t.Parallel()
			twins, random, told := newTwinServersIn(t, d, protocol, false), rand.New(rand.NewPCG(seed, 0)), map[string]bool{}
			ours, theirs := twins.ours["a"], twins.theirs["a"]
			heard := func(bool) (ours, theirs []string) { return nil, nil }
			if seed%4 < 2 {
				heard = twins.listen()
			}
			for range 12000 {
				template, relax := templates[random.IntN(len(templates))], func(*resp.Value) {}
				line := template
				if name, rest, _ := strings.Cut(template, " "); name[0] == '~' {
					line, relax = rest, dataRelaxations[name[1:]]
				}
				command := twins.words(fillTemplate(random, line), nil)
				if random.IntN(40) == 0 && command[0] != "SCAN" && command[0] != "SPOP" {
					command = command[:1+random.IntN(len(command))]
				}
				if d == dialect.Valkey8 && command[0] == "LSET" && len(command) > 2 && len(command[2]) > len("2147483647") {
					// Valkey 8.0.1 drops the high bits of the index.
					continue
				}
				got, want := ours.Call(command...), theirs.Do(command...)
				relaxAll(&got, relax)
				relaxAll(&want, relax)
				gotData, wantData := ours.Call("DEBUG", "DIGEST").Str, theirs.Must("DEBUG", "DIGEST").Str
				// SORT BY looks its keys up in the order of a hash table.
				gotEvents, wantEvents := heard(!slices.Contains(command, "BY"))
				if reflect.DeepEqual(got, want) && gotData == wantData && slices.Equal(gotEvents, wantEvents) {
					continue
				}
				if !told[template] {
					t.Errorf("%s\n ours: %c %q\nRedis: %c %q; same data: %v\n our events: %s\nRedis's: %s",
						resp.JoinWords(command), got.Type, got.Text(), want.Type, want.Text(), gotData == wantData, gotEvents, wantEvents)
				}
				told[template] = true
				ours.Call("FLUSHALL")
				theirs.Must("FLUSHALL")
			}
		})
	}
}

func TestEveryCommandIsComparedWithRedisSomewhere(t *testing.T) {
	// These take over or end the connection. The tests of engine/server use them against Redis.
	compared := "PSYNC SYNC QUIT"
	// No server here has atomic slot migration.
	compared += " CLUSTER MIGRATESLOTS GETSLOTMIGRATIONS CANCELSLOTMIGRATIONS IMPORTSLOTS\n"
	for _, dir := range []string{"testdata/data", "testdata/services"} {
		files, _ := os.ReadDir(dir)
		for _, file := range files {
			text, _ := os.ReadFile(dir + "/" + file.Name())
			compared += strings.ToUpper(string(text))
		}
	}
	for _, doc := range node.Docs() {
		if !strings.HasSuffix(doc.Name, " HELP") && !regexp.MustCompile(`\b`+strings.ReplaceAll(doc.Name, " ", `\b.*\b`)+`\b`).MatchString(compared) {
			t.Errorf("%s is in no transcript or template", doc.Name)
		}
	}
}
