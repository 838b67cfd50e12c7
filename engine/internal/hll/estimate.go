package hll

import "math"

// rankBits is what a hash has left once it has chosen a register.
const rankBits = 64 - indexBits

// Count estimates the number of distinct elements, by Otmar Ertl's improved
// estimator. sigma corrects for the registers that are empty, and tau for those that are full.
func (all *Registers) Count() int64 {
	const alpha = 1 / (2 * math.Ln2)
	var having [registerMask + 1]float64
	for _, value := range all {
		having[value]++
	}
	sum := registers * tau(1-having[rankBits+1]/registers)
	for value := rankBits; value > 0; value-- {
		sum = (sum + having[value]) / 2
	}
	sum += registers * sigma(having[0]/registers)
	if count := math.Round(alpha * registers * registers / sum); count < math.MaxInt64 {
		return int64(count)
	}
	// Only forged registers come this far. It is what Redis answers, and cannot be cached.
	return math.MinInt64
}

// sigma is x + x² + 2x⁴ + 4x⁸ + ...
func sigma(x float64) float64 {
	if x == 1 {
		return math.Inf(1)
	}
	sum := x
	for weight, before := 1.0, -1.0; sum != before; weight *= 2 {
		x *= x
		before, sum = sum, sum+x*weight
	}
	return sum
}

// tau is a third of 1 - x - (1-√x)²/2 - (1-∜x)²/4 - ...
func tau(x float64) float64 {
	if x == 0 || x == 1 {
		return 0
	}
	sum := 1 - x
	for weight, before := 0.5, -1.0; sum != before; weight /= 2 {
		x = math.Sqrt(x)
		before, sum = sum, sum-(1-x)*(1-x)*weight
	}
	return sum / 3
}
