package rdb

import (
	"errors"
	"math"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/store"
)

// ErrUnsupported marks data that is sound, but of a kind that is out of scope.
var ErrUnsupported = errors.New("not supported by Slotscope")

// value reads a value of the given type. It is of no use unless r is still ok.
func (r *reader) value(kind byte) store.Value {
	switch kind {
	case typeString:
		return store.Plain(r.bytes())
	case typeList:
		return listOf(r.strings(1))
	case typeListZiplist:
		return listOf(r.ziplist())
	case typeListZiplists, typeListListpacks:
		return listOf(r.quicklist(kind))
	case typeSet:
		return r.setOf(r.strings(1))
	case typeSetListpack:
		return r.setOf(r.listpack())
	case typeSetIntset:
		return r.setOf(r.intset())
	case typeHash:
		return r.hashOf(r.strings(2))
	case typeHashZipmap:
		return r.hashOf(r.zipmap())
	case typeHashZiplist:
		return r.hashOf(r.ziplist())
	case typeHashListpack:
		return r.hashOf(r.listpack())
	case typeSortedSet, typeSortedSetText:
		return r.sortedSet(kind)
	case typeSortedZiplist:
		return r.sortedSetOf(r.ziplist())
	case typeSortedListpack:
		return r.sortedSetOf(r.listpack())
	case typeOldStream, typeStream, typeStreamWithActivity:
		return r.stream(kind)
	case typeModule, typeOldModule, opModuleAux:
		r.failf("it holds the module data %q, and modules are %w", moduleType(r.length()), ErrUnsupported)
	case opOldFunction:
		r.failf("the functions of Redis 7.0's release candidates are %w", ErrUnsupported)
	default:
		if kind >= typeFirstExpiringHash && kind <= typeLastExpiringHash {
			r.failf("the expiry of a hash's fields (HEXPIRE) is %w", ErrUnsupported)
		}
		r.failf("a value has the unknown type %d", kind)
	}
	return nil
}

// moduleType spells the name in a module's id: nine letters of six bits, above ten bits of version.
func moduleType(id uint64) string {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
	var name [9]byte
	for i := range name {
		name[i] = letters[id>>(58-6*i)&63]
	}
	return string(name[:])
}

// strings reads a count, and then that many groups of strings.
func (r *reader) strings(perGroup int) (elements []string) {
	for left := r.length(); left > 0 && r.ok(); left-- {
		for range perGroup {
			elements = append(elements, r.string())
		}
	}
	return elements
}

func (r *reader) quicklist(kind byte) (elements []string) {
	const plainNode, packedNode = 1, 2
	for left := r.length(); left > 0 && r.ok(); left-- {
		if kind == typeListZiplists {
			elements = append(elements, r.ziplist()...)
			continue
		}
		switch container := r.length(); container {
		case plainNode:
			elements = append(elements, r.string())
		case packedNode:
			elements = append(elements, r.listpack()...)
		default:
			r.failf("a list has a node of the unknown kind %d", container)
		}
	}
	return elements
}

func listOf(elements []string) *store.List {
	list := new(store.List)
	for _, element := range elements {
		list.Push(false, element)
	}
	return list
}

func (r *reader) setOf(members []string) *store.Set {
	set := new(store.Set)
	for _, member := range members {
		if !set.Add(member) {
			r.failf("a set has a member twice")
		}
	}
	return set
}

func (r *reader) hashOf(pairs []string) *store.Hash {
	hash := new(store.Hash)
	for i := 0; i < len(pairs) && r.ok(); i += 2 {
		if i+1 == len(pairs) || !hash.Put(pairs[i], pairs[i+1]) {
			r.failf("a hash has a field twice, or one without a value")
		}
	}
	return hash
}

func (r *reader) sortedSetOf(pairs []string) *store.SortedSet {
	set := new(store.SortedSet)
	if len(pairs)%2 != 0 {
		r.failf("a sorted set has a member without a score")
	}
	for i := 0; i < len(pairs) && r.ok(); i += 2 {
		r.rank(set, pairs[i], parseScore(pairs[i+1]))
	}
	return set
}

func (r *reader) sortedSet(kind byte) *store.SortedSet {
	set := new(store.SortedSet)
	for left := r.length(); left > 0 && r.ok(); left-- {
		if name := r.string(); kind == typeSortedSet {
			r.rank(set, name, math.Float64frombits(r.littleEndian(8)))
		} else {
			r.rank(set, name, r.textScore())
		}
	}
	return set
}

func (r *reader) rank(set *store.SortedSet, name string, score float64) {
	if math.IsNaN(score) || !set.Put(name, score) {
		r.failf("a sorted set has a member twice, or a score that is not a number")
	}
}

func (r *reader) textScore() float64 {
	switch size := r.byte(); size {
	case 253:
		return math.NaN()
	case 254:
		return math.Inf(1)
	case 255:
		return math.Inf(-1)
	default:
		return parseScore(string(r.take(uint64(size))))
	}
}

func parseScore(text string) float64 {
	score, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return score
}

// hollow reports whether a value is a collection with nothing in it, which only a stream may be.
func hollow(value store.Value) bool {
	return value.Len() == 0 && value.Type() != "string" && value.Type() != "stream"
}
