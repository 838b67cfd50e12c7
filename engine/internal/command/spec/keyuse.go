package spec

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// KeyUse is what a command does to a key, as Redis's key flags with spaces between them.
type KeyUse string

const (
	reading     KeyUse = "RO access"
	updating    KeyUse = "RW update"
	exchanging  KeyUse = "RW access update"
	overwriting KeyUse = "OW update"
)

// Reads reports whether the key's contents are returned or copied. Its length or type alone do not count.
func (u KeyUse) Reads() bool { return strings.Contains(string(u), "access") }

// Writes reports whether the key's contents may change.
func (u KeyUse) Writes() bool {
	return strings.Contains(string(u), "update") || strings.Contains(string(u), "insert") || strings.Contains(string(u), "delete")
}

// WriteFlags writes the use as COMMAND does.
func (u KeyUse) WriteFlags(out *resp.Writer) { writeSet(out, strings.Fields(string(u)), out.Status) }

// keyUses lists the commands that do not simply read their keys, if they are
// ReadOnly, or else update them. After a comma comes the use of all keys but the first.
var keyUses = byCommand(`
RO: watch exists touch hexists hlen hstrlen llen scard sismember strlen type xlen zcard
RO: memory|usage object|encoding object|freq object|idletime object|refcount
RO access: xreadgroup
RO access,OW update: copy georadius georadiusbymember sort
RW access: pfcount pfdebug
RW access update: eval evalsha fcall decr decrby getex getset hincrby hincrbyfloat incr incrby incrbyfloat move setbit zincrby
RW access update variable_flags: set bitfield
RW access insert,RO access: pfmerge
RW access delete: getdel lpop rpop spop zpopmax zpopmin blpop brpop bzpopmax bzpopmin lmpop zmpop blmpop bzmpop migrate
RW access delete,OW insert: renamenx
RW access delete,OW update: rename
RW access delete,RW insert: blmove brpoplpush lmove rpoplpush smove
RW insert: append hsetnx linsert lpush lpushx pfadd rpush rpushx sadd xgroup|create xgroup|createconsumer
RW update,RO access: sinterstore
RW delete: hdel lrem ltrim srem xautoclaim xdel xtrim zrem zremrangebylex zremrangebyrank zremrangebyscore xgroup|delconsumer xgroup|destroy
OW insert: setnx msetnx
OW update: mset setex psetex restore restore-asking
OW update,RO access: zdiffstore zinterstore zunionstore sdiffstore sunionstore geosearchstore zrangestore bitop
RM delete: del unlink
not_key: spublish ssubscribe sunsubscribe`)

// declaredUses are the most that a command may do to its first key, and to the others.
func declaredUses(name string, flags Flags) (first, rest KeyUse) {
	listed, others, differ := strings.Cut(keyUses[name], ",")
	switch {
	case differ:
		return KeyUse(listed), KeyUse(others)
	case listed != "":
		return KeyUse(listed), KeyUse(listed)
	case flags&ReadOnly != 0:
		return reading, reading
	}
	return updating, updating
}

// KeyUses says what args do to the first of their keys, and to the others.
func (c *Command[C]) KeyUses(args argv.List) (first, rest KeyUse) {
	switch c.Name {
	case "set":
		for i := 3; i < len(args); i++ {
			if args.Is(i, "get") {
				return exchanging, ""
			}
		}
		return overwriting, ""
	case "bitfield":
		return bitfieldUse(args), ""
	}
	return declaredUses(c.Name, c.Flags)
}

func bitfieldUse(args argv.List) KeyUse {
	for i := 2; i < len(args); i += 2 {
		if args.Is(i, "get") && i+2 < len(args) {
			i++
		} else if !args.Is(i, "overflow") || i+1 == len(args) {
			return exchanging
		}
	}
	return reading
}

// keySpec tells a client how to find some of a command's keys.
type keySpec struct {
	use KeyUse
	// The search begins at index, or from there on after keyword. At index 0 it is unknown.
	keyword string
	index   int
	// The keys are counted, or else a range.
	counted           bool
	last, step, limit int
}

// searchedKeys are the specs, after that of a fixed first key, of the commands
// that have Keys.Find. Each is "keyword index last limit flags...".
var searchedKeys = byCommand(`
STREAMS 1 -1 2 RO access: xread
STREAMS 4 -1 2 RO access: xreadgroup
STORE 6 0 0 OW update,STOREDIST 6 0 0 OW update: georadius
STORE 5 0 0 OW update,STOREDIST 5 0 0 OW update: georadiusbymember
KEYS -2 -1 0 RW access delete incomplete: migrate
? 0 0 0 RO access: sort_ro
? 0 0 0 RO access,? 0 0 0 OW update: sort`)

func keySpecs(name string, flags Flags, keys *Keys) (specs []keySpec) {
	first, rest := declaredUses(name, flags)
	add := func(use KeyUse, from, to int) {
		if to > 0 {
			to -= from
		}
		specs = append(specs, keySpec{use: use, index: from, last: to, step: keys.Step})
	}
	if keys.First > 0 && keys.Last != keys.First && first != rest {
		add(first, keys.First, keys.First)
		add(rest, keys.First+1, keys.Last)
	} else if keys.First > 0 {
		add(first, keys.First, keys.Last)
	}
	if keys.CountAt > 0 {
		specs = append(specs, keySpec{use: rest, index: keys.CountAt, counted: true})
	}
	for text := range strings.SplitSeq(searchedKeys[name], ",") {
		if words := strings.SplitN(text, " ", 5); text != "" {
			number := func(i int) int { n, _ := strconv.Atoi(words[i]); return n }
			specs = append(specs, keySpec{use: KeyUse(words[4]), keyword: words[0], index: number(1), last: number(2), step: 1, limit: number(3)})
		}
	}
	return specs
}

func writeKeySpecs(out *resp.Writer, specs []keySpec) {
	begin := func(part, kind string, fields int) {
		out.Key(part).Map(2)
		out.Text("type", kind)
		out.Key("spec").Map(fields)
	}
	out.Set(len(specs))
	for _, s := range specs {
		out.Map(3)
		s.use.WriteFlags(out.Key("flags"))
		switch {
		case s.index == 0:
			begin("begin_search", "unknown", 0)
			begin("find_keys", "unknown", 0)
			continue
		case s.keyword != "":
			begin("begin_search", "keyword", 2)
			out.Text("keyword", s.keyword)
			out.Number("startfrom", int64(s.index))
		default:
			begin("begin_search", "index", 1)
			out.Number("index", int64(s.index))
		}
		if s.counted {
			begin("find_keys", "keynum", 3)
			out.Number("keynumidx", 0)
			out.Number("firstkey", 1)
			out.Number("keystep", 1)
			continue
		}
		begin("find_keys", "range", 3)
		out.Number("lastkey", int64(s.last))
		out.Number("keystep", int64(s.step))
		out.Number("limit", int64(s.limit))
	}
}
