package statement

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// cliRebalance leaves an empty master empty unless it is told otherwise, whatever its weight, as redis-cli does.
func cliRebalance(j *driver.Job, l *cliLine) error {
	owned := j.Owners().Counts()
	masters := j.Members.Where(func(m *fleet.Member) bool {
		return m.Running() && m.IsMaster() && j.Members.BeliefsOf(j.Entry)[m] != nil
	})
	weightOf, err := l.weigh(j.Fleet, masters)
	if err != nil {
		return err
	}
	threshold, err := strconv.ParseFloat(cmp.Or(l.options["--cluster-threshold"], cliThreshold), 64)
	if err != nil {
		return syntax.Mistakef("%s takes a number", "--cluster-threshold")
	}
	batch, err := l.number("--cluster-pipeline", cliPipeline)
	if err != nil {
		return err
	}
	var weights []procedure.Weight
	var leftOut []*fleet.Member
	total := 0.0
	for _, m := range masters {
		if owned[m] == 0 && !l.has("--cluster-use-empty-masters") || weightOf[m] == 0 {
			weightOf[m], leftOut = 0, append(leftOut, m)
		}
		if total += weightOf[m]; weightOf[m] != 1 {
			weights = append(weights, procedure.Weight{Node: m.Addr.String(), Weight: weightOf[m]})
		}
	}
	if owned[nil] == 0 && !slices.ContainsFunc(masters, func(m *fleet.Member) bool {
		if weightOf[m] == 0 || owned[m] == 0 {
			return weightOf[m] > 0 || owned[m] > 0
		}
		return math.Abs(100-100*slot.Count*weightOf[m]/total/float64(owned[m])) > threshold
	}) {
		j.Answer(nothingToRebalance(threshold, leftOut, len(weights) > len(leftOut)))
		return nil
	}
	var pace procedure.Pace
	pace.Batch, _ = strconv.Atoi(batch)
	return operate(j, func(o *procedure.Operator, seed host.Addr) (say.Message, error) {
		return o.Rebalance(seed, weights, pace)
	})
}

// weigh gives each master the weight that the line names, or 1.
func (l *cliLine) weigh(f *fleet.Fleet, masters []*fleet.Member) (map[*fleet.Member]float64, error) {
	weightOf := map[*fleet.Member]float64{}
	for _, m := range masters {
		weightOf[m] = 1
	}
	for _, word := range l.weights {
		id, value, _ := strings.Cut(word, "=")
		m, err := nodeWithID(f, id)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(masters, m) {
			return nil, syntax.Mistakef("only a running master of the cluster has a weight, and %s is not one", m.Name)
		}
		// redis-cli keeps a weight in single precision.
		weight, err := strconv.ParseFloat(value, 32)
		if err != nil || weight < 0 || math.IsNaN(weight) || math.IsInf(weight, 0) {
			return nil, syntax.Mistakef("a weight is a number from 0 up, as in $n1=1.5, not %s", resp.Quote(value))
		}
		weightOf[m] = weight
	}
	return weightOf, nil
}

func nothingToRebalance(threshold float64, empty []*fleet.Member, weighted bool) say.Message {
	switch {
	case weighted:
		return say.New("no rebalancing needed: every master is within %v%% of the share that its weight gives it", threshold)
	case len(empty) > 0:
		return say.New("no rebalancing needed: the masters that have slots are within %v%% of even. Left out, with no slots: %v", threshold, say.List(fleet.NamesOf(empty)))
	}
	return say.New("no rebalancing needed: every master is within %v%% of even", threshold)
}
