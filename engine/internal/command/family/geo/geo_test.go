package geo

import (
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/datatest"
)

func TestPlacesAreAddedAsScoresAndFound(t *testing.T) {
	datatest.Play(t, `
		GEOADD g CH 13.361389 38.115556 Palermo 15.087269 37.502669 Catania -> 2 => ZADD g CH 3479099956230698 Palermo 3479447370796909 Catania
		GEOADD g NX 0 0 Palermo -> 0
		GEODIST g Palermo Catania km -> 166.2742
		GEOHASH g Palermo -> sqc8b49rny0
		GEOSEARCH g FROMLONLAT 15 37 BYRADIUS 200 km COUNT 1 WITHDIST -> Catania 56.4413
		GEOSEARCHSTORE near g FROMMEMBER Palermo BYBOX 100 100 km -> 1 => same
		GEORADIUS g 0 0 1 m STORE near -> 0 => same
		GEORADIUS g 0 0 1 m STORE near -> 0
	`, Family())
}
