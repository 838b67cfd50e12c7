package node_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"
)

// agree sends one command to both servers, and ends the test unless the replies are equal.
func (s *twinServers) agree(format string, args ...any) {
	s.t.Helper()
	line := fmt.Sprintf(format, args...)
	if got, want := s.ours["a"].Call(strings.Fields(line)...), s.theirs["a"].Do(strings.Fields(line)...); !reflect.DeepEqual(got, want) {
		s.t.Fatalf("%.200s\n ours: %.500q\nRedis: %.500q", line, got.Text(), want.Text())
	}
}

func TestAGrowingHyperLogLogHasRedissBytes(t *testing.T) {
	t.Parallel()
	twins, random := newTwinServers(t, "2", false), rand.New(rand.NewPCG(1, 2))
	for _, sparseBytes := range []int{3000, 100, 20000} {
		twins.agree("CONFIG SET hll-sparse-max-bytes %d", sparseBytes)
		twins.agree("FLUSHALL")
		for step := range 60 {
			var elements strings.Builder
			for range 1 + step*step/5 {
				fmt.Fprint(&elements, " ", random.Uint64()>>random.IntN(60))
			}
			twins.agree("PFADD p%d%s", step%2, &elements)
			twins.agree("GET p%d", step%2)
			twins.agree("PFCOUNT p%d", step%2)
			if step%5 == 0 {
				twins.agree("PFCOUNT p0 p1")
				twins.agree("PFMERGE both p0 p1")
				twins.agree("DEBUG DIGEST")
			}
		}
	}
}

func TestSearchesAllOverTheMapMatchRedis(t *testing.T) {
	t.Parallel()
	twins, random := newTwinServers(t, "2", false), rand.New(rand.NewPCG(3, 4))
	for round := range 60 {
		// Each round has a scale of its own. Some lie on the date line, or near a pole.
		spread := math.Pow(10, 3-7*random.Float64())
		x, y := []float64{180, 0, 360*random.Float64() - 180}[round%3], []float64{85, -81, 0, 170*random.Float64() - 85}[round%4]
		near := func() string {
			latitude := y + min(spread, 100)*(random.Float64()-0.5)
			return fmt.Sprint(math.Remainder(x+spread*(random.Float64()-0.5), 360), max(min(latitude, 170-latitude), -170-latitude))
		}
		twins.agree("DEL g")
		for member := range 30 {
			twins.agree("GEOADD g %s m%d", near(), member)
		}
		for range 10 {
			km := func() float64 { return 100 * spread * random.Float64() }
			twins.agree("GEORADIUS g %s %v km WITHDIST WITHHASH WITHCOORD", near(), km())
			twins.agree("GEOSEARCH g FROMLONLAT %s BYBOX %v %v mi COUNT 9 ANY", near(), km(), km())
			twins.agree("GEOSEARCH g FROMLONLAT %s BYBOX %v %v km DESC WITHDIST", near(), km(), km())
		}
		twins.agree("GEORADIUSBYMEMBER g m0 %v km COUNT 3", 100*spread)
		twins.agree("GEORADIUSBYMEMBER g m0 %v km STOREDIST d", 100*spread)
		for _, member := range twins.ours["a"].Call("ZRANGE", "d", "0", "-1").Strings() {
			got, _ := strconv.ParseFloat(twins.ours["a"].Call("ZSCORE", "d", member).Str, 64)
			if want, _ := strconv.ParseFloat(twins.theirs["a"].Must("ZSCORE", "d", member).Str, 64); math.Abs(got-want) > want*1e-12 {
				t.Errorf("a stored distance is %v, and %v in Redis", got, want)
			}
		}
	}
}
