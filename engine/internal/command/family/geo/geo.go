// Package geo is the commands on sorted sets whose scores are places on the Earth.
package geo

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

// Family lists the commands.
func Family() data.Family {
	return data.Family{Group: "geo", Commands: append(searchCommands(), []*data.Command{
		{Name: "geoadd", Arity: -5, Flags: spec.Grows, Keys: spec.OneKey, Run: add,
			Summary: say.New("Add places to a sorted set, or move them.")},
		{Name: "geodist", Arity: -4, Flags: spec.Reads, Keys: spec.OneKey, Run: distance,
			Summary: say.New("Measure the distance between two places.")},
		{Name: "geohash", Arity: -2, Flags: spec.Reads, Keys: spec.OneKey, Run: eachPlace(writeGeohash, (*resp.Writer).Null),
			Summary: say.New("Show places as geohash strings.")},
		{Name: "geopos", Arity: -2, Flags: spec.Reads, Keys: spec.OneKey, Run: eachPlace(writePoint, (*resp.Writer).NullArray),
			Summary: say.New("Show places' longitudes and latitudes.")},
	}...)}
}

// pointArg reads arguments i and i+1.
func pointArg(args argv.List, i int) (p point, err error) {
	if p.longitude, err = args.Double(i, argv.ErrNotFloat); err == nil {
		p.latitude, err = args.Double(i+1, argv.ErrNotFloat)
	}
	if err == nil && (math.Abs(p.longitude) > mostLongitude || math.Abs(p.latitude) > mostLatitude) {
		pair := strings.ToLower(strings.ReplaceAll(fmt.Sprintf("%f,%f", p.longitude, p.latitude), "+", ""))
		err = resp.Errorf("ERR invalid longitude,latitude pair %s", pair)
	}
	return p, err
}

var units = map[string]float64{"m": 1, "km": 1000, "ft": 0.3048, "mi": 1609.34}

func unitArg(args argv.List, i int) (float64, error) {
	if unit, known := units[args.Word(i)]; known {
		return unit, nil
	}
	return 0, resp.Error("ERR unsupported unit provided. please use M, KM, FT, MI")
}

// add is propagated as the ZADD that it amounts to.
func add(c *data.Call) (err error) {
	first, given := 2, map[string]bool{}
	for ; first < len(c.Args) && slices.Contains([]string{"nx", "xx", "ch"}, c.Args.Word(first)); first++ {
		given[c.Args.Word(first)] = true
	}
	if left := len(c.Args) - first; left == 0 || left%3 != 0 || given["nx"] && given["xx"] {
		return argv.ErrSyntax
	}
	var members []store.Member
	zadd := slices.Concat([][]byte{[]byte("ZADD")}, c.Args[1:first])
	for i := first; i < len(c.Args); i += 3 {
		p, err := pointArg(c.Args, i)
		if err != nil {
			return err
		}
		member := store.Member{Name: string(c.Args[i+2]), Score: scoreOf(p)}
		members, zadd = append(members, member), append(zadd, numeric.Decimal(int64(member.Score)), c.Args[i+2])
	}
	set, err := data.Open[store.SortedSet](c, c.Args[1], keyspace.ToWrite)
	if err != nil {
		return err
	}
	before, changed := set.Len(), 0
	for _, member := range members {
		if old, found := set.Score(member.Name); found && !given["nx"] && old != member.Score || !found && !given["xx"] {
			set.Put(member.Name, member.Score)
			changed++
		}
	}
	if changed > 0 {
		c.KeepAs(notify.SortedSet, "zadd", c.Args[1], set)
		c.PropagateAs(zadd...)
	}
	if given["ch"] {
		return c.Count(changed)
	}
	return c.Count(set.Len() - before)
}

func locate(set *store.SortedSet, name []byte) (p point, found bool) {
	score, found := set.Score(string(name))
	return pointOf(score), found
}

func distance(c *data.Call) (err error) {
	unit := 1.0
	if len(c.Args) > 5 {
		return argv.ErrSyntax
	} else if len(c.Args) == 5 {
		if unit, err = unitArg(c.Args, 4); err != nil {
			return err
		}
	}
	set, err := data.Open[store.SortedSet](c, c.Args[1], keyspace.ToRead)
	if err != nil {
		return err
	}
	a, foundA := locate(set, c.Args[2])
	b, foundB := locate(set, c.Args[3])
	if !foundA || !foundB {
		return c.Null()
	}
	writeDistance(c.Reply, meters(a, b)/unit)
	return nil
}

func eachPlace(write func(*resp.Writer, point), missing func(*resp.Writer)) func(*data.Call) error {
	return data.On(keyspace.ToRead, func(c *data.Call, set *store.SortedSet) error {
		c.Reply.Array(len(c.Args) - 2)
		for _, name := range c.Args[2:] {
			if p, found := locate(set, name); found {
				write(c.Reply, p)
			} else {
				missing(c.Reply)
			}
		}
		return nil
	})
}

func writeGeohash(out *resp.Writer, p point) { out.BulkString(geohash(p)) }

func writeDistance(out *resp.Writer, distance float64) {
	out.BulkString(strconv.FormatFloat(distance, 'f', 4, 64))
}

func writePoint(out *resp.Writer, p point) {
	out.Array(2)
	for _, degrees := range [...]float64{p.longitude, p.latitude} {
		out.DoubleText(strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(degrees, 'f', 17, 64), "0"), "."))
	}
}
