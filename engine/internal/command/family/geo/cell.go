package geo

import "math"

const (
	// A score is a cell of the finest grid, which halves the map 26 times each way.
	finest = 26
	// The map is Web Mercator's, which leaves out the poles.
	mostLongitude = 180
	mostLatitude  = 85.05112878
	earthMeters   = 6372797.560856
	degree        = math.Pi / 180
)

// point is in degrees.
type point struct{ longitude, latitude float64 }

// cell is a square of the grid that halves the map level times each way.
type cell struct {
	column, row uint32
	level       int
}

// cellAt takes the latitude at which the grid ends. A point on the far edge lies one cell beyond it, as in Redis.
func cellAt(p point, level int, edge float64) cell {
	index := func(degrees, most float64) uint32 { return uint32(math.Ldexp((degrees+most)/(2*most), level)) }
	return cell{index(p.longitude, mostLongitude), index(p.latitude, edge), level}
}

// hash interleaves the bits, so that the cells within a larger one are one range of scores.
func (c cell) hash() (hash uint64) {
	for bit := range 32 {
		hash |= uint64(c.column>>bit&1<<1|c.row>>bit&1) << (2 * bit)
	}
	return hash
}

func scoreOf(p point) float64 { return float64(cellAt(p, finest, mostLatitude).hash()) }

// pointOf is the middle of a score's cell. ZADD can give any score, and one out of range is read as x86 reads it.
func pointOf(score float64) point {
	var hash uint64
	if score >= 0 && score < math.MaxUint64 {
		hash = uint64(score)
	} else if score < 0 {
		hash = uint64(int64(max(score, math.MinInt64)))
	}
	c := cell{level: finest}
	for bit := range 32 {
		c.row |= uint32(hash>>(2*bit)&1) << bit
		c.column |= uint32(hash>>(2*bit+1)&1) << bit
	}
	low, high := c.corners()
	middle := func(a, b, most float64) float64 { return min(max((a+b)/2, -most), most) }
	return point{middle(low.longitude, high.longitude, mostLongitude), middle(low.latitude, high.latitude, mostLatitude)}
}

// corners are the south-west and the north-east one.
func (c cell) corners() (low, high point) {
	// The conversion keeps the product from being fused with the sum, which would round differently on some machines.
	edge := func(index uint32, most float64) float64 {
		return float64(math.Ldexp(float64(index), -c.level)*(2*most)) - most
	}
	return point{edge(c.column, mostLongitude), edge(c.row, mostLatitude)}, point{edge(c.column+1, mostLongitude), edge(c.row+1, mostLatitude)}
}

// moved is a neighbour. The grid wraps around both ways.
func (c cell) moved(east, north int) cell {
	move := func(index uint32, by int) uint32 {
		if by == 0 {
			return index
		}
		return (index + uint32(by)) % (1 << c.level)
	}
	return cell{move(c.column, east), move(c.row, north), c.level}
}

// scores is the range that the cell covers, without its end.
func (c cell) scores() (from, to float64) {
	hash, shift := c.hash(), 2*(finest-c.level)
	return float64(hash << shift), float64((hash + 1) << shift)
}

// geohash is the public form, whose grid reaches the poles. Redis has no bits for the eleventh character.
func geohash(p point) string {
	const alphabet = "0123456789bcdefghjkmnpqrstuvwxyz"
	hash, text := cellAt(p, finest, 90).hash(), []byte("00000000000")
	for i := range 10 {
		text[i] = alphabet[hash>>(2*finest-5*(i+1))%32]
	}
	return string(text)
}

func radians(degrees float64) float64 { return float64(degrees * degree) }

func metersNorth(a, b point) float64 {
	return earthMeters * math.Abs(radians(b.latitude)-radians(a.latitude))
}

// meters is the distance on a sphere, by the haversine formula.
func meters(a, b point) float64 {
	across := math.Sin((radians(b.longitude) - radians(a.longitude)) / 2)
	if across == 0 {
		return metersNorth(a, b)
	}
	along := math.Sin((radians(b.latitude) - radians(a.latitude)) / 2)
	haversine := float64(along*along) + float64(math.Cos(radians(a.latitude))*math.Cos(radians(b.latitude))*across*across)
	return 2 * earthMeters * math.Asin(math.Sqrt(min(haversine, 1)))
}
