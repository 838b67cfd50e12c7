package geo

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/store"
)

// area is a circle or a box around a point.
type area struct {
	centre point
	box    bool
	// across and along are the radius, or half the box's width and height, in the unit.
	across, along float64
	// unit is in meters.
	unit float64
}

// place is a member that was found, with its distance in the unit.
type place struct {
	store.Member
	point
	distance float64
}

// holds returns the meters to a point, and whether it is inside. A box's width is measured at the point's own latitude.
func (a area) holds(p point) (distance float64, inside bool) {
	if a.box && (metersNorth(p, a.centre) > a.along*a.unit || meters(p, point{a.centre.longitude, p.latitude}) > a.across*a.unit) {
		return 0, false
	}
	distance = meters(a.centre, p)
	return distance, a.box || distance <= a.across*a.unit
}

// bounds is a rectangle of degrees around the area, as wide as it is at its end nearer the pole.
func (a area) bounds() (low, high point) {
	north := a.along * a.unit / earthMeters / degree
	poleward := a.centre.latitude + north
	if a.centre.latitude < 0 {
		poleward = a.centre.latitude - north
	}
	east := a.across * a.unit / earthMeters / math.Cos(radians(poleward)) / degree
	return point{a.centre.longitude - east, a.centre.latitude - north}, point{a.centre.longitude + east, a.centre.latitude + north}
}

// level is that of a grid in which three cells by three should cover the area. Cells narrow towards the poles.
func (a area) level() int {
	const halfEquator = 20037726.37
	reach := a.across
	if a.box {
		reach = math.Hypot(a.across, a.along)
	}
	level := -1
	for reach *= a.unit; reach < halfEquator && level < 2*finest; reach *= 2 {
		level++
	}
	for _, latitude := range [...]float64{66, 80} {
		if math.Abs(a.centre.latitude) > latitude {
			level--
		}
	}
	return min(max(level, 1), finest)
}

// cells cover the area. An unsorted reply shows their order, so they are chosen as Redis chooses them.
func (a area) cells() (cells []cell) {
	low, high := a.bounds()
	middle := cellAt(a.centre, a.level(), mostLatitude)
	from, _ := middle.moved(-1, -1).corners()
	_, to := middle.moved(1, 1).corners()
	if middle.level > 1 && (from.longitude > low.longitude || from.latitude > low.latitude || to.longitude < high.longitude || to.latitude < high.latitude) {
		middle = cellAt(a.centre, middle.level-1, mostLatitude)
	}
	from, to = middle.corners()
	for _, by := range [...]struct{ east, north int }{{0, 0}, {0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}} {
		beyond := by.east < 0 && from.longitude < low.longitude || by.east > 0 && to.longitude > high.longitude ||
			by.north < 0 && from.latitude < low.latitude || by.north > 0 && to.latitude > high.latitude
		// On the coarsest grid, opposite neighbours are the same cell.
		if c := middle.moved(by.east, by.north); (!beyond || middle.level == 1) && (len(cells) == 0 || c != cells[len(cells)-1]) {
			cells = append(cells, c)
		}
	}
	return cells
}

// scan returns the first members that it finds inside, up to most.
func (a area) scan(set *store.SortedSet, most int) (found []place) {
	// Members are fetched a few at a time, since the search may end early.
	const batch = 128
	rank := func(score float64) int { return set.CountWhile(func(m store.Member) bool { return m.Score < score }) }
	for _, c := range a.cells() {
		from, to := c.scores()
		for next, end := rank(from), rank(to); next < end; next += batch {
			for _, member := range set.Range(next, min(next+batch, end)) {
				p := pointOf(member.Score)
				if distance, inside := a.holds(p); inside {
					found = append(found, place{member, p, distance / a.unit})
				}
				if len(found) == most {
					return found
				}
			}
		}
	}
	return found
}
