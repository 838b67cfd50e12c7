package geo

import (
	"cmp"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

func (s *search) read() error {
	next, err := s.readCircle()
	for next < len(s.args) && err == nil {
		var taken int
		taken, err = s.readOption(next)
		s.given[s.args.Word(next)] = true
		next += 1 + taken
	}
	return cmp.Or(err, s.checkOptions())
}

// readCircle reads what a GEORADIUS has before its options, and returns where they start.
func (s *search) readCircle() (next int, err error) {
	first := s.source + 1
	switch {
	case s.centreArgs == 0:
		return first, nil
	case s.centreArgs == 2:
		s.centre, err = pointArg(s.args, first)
		return first + 4, cmp.Or(err, s.readRadius(first+2))
	case s.set.Len() == 0:
		// Redis does not read the radius around a member of a missing key.
		return first + 3, nil
	}
	return first + 3, cmp.Or(s.readMember(first), s.readRadius(first+1))
}

// readOption says how many arguments the option at i takes.
func (s *search) readOption(i int) (taken int, err error) {
	switch word, more := s.args.Word(i), i+1 < len(s.args); {
	case word == "withdist", word == "withhash", word == "withcoord", word == "any":
	case word == "asc":
		s.order = 1
	case word == "desc":
		s.order = -1
	case word == "count" && more:
		if s.count, err = s.args.Int(i + 1); err == nil && s.count <= 0 {
			err = resp.Error("ERR COUNT must be > 0")
		}
		return 1, err
	case (word == "store" || word == "storedist") && more && s.storeOptions:
		s.destination, s.storeDistance = i+1, word == "storedist"
		return 1, nil
	case s.centreArgs == 0:
		return s.readSearchOption(i)
	default:
		return 0, argv.ErrSyntax
	}
	return 0, nil
}

// readSearchOption is for those that only GEOSEARCH and GEOSEARCHSTORE have.
func (s *search) readSearchOption(i int) (taken int, err error) {
	switch word, left := s.args.Word(i), len(s.args)-i-1; {
	case word == "storedist" && s.destination > 0:
		s.storeDistance = true
		return 0, nil
	case word == "frommember" && left >= 1 && !s.given["fromlonlat"]:
		return 1, s.readMember(i + 1)
	case word == "fromlonlat" && left >= 2 && !s.given["frommember"]:
		s.centre, err = pointArg(s.args, i+1)
		return 2, err
	case word == "byradius" && left >= 2 && !s.given["bybox"]:
		return 2, s.readRadius(i + 1)
	case word == "bybox" && left >= 3 && !s.given["byradius"]:
		return 3, s.readBox(i + 1)
	}
	return 0, argv.ErrSyntax
}

func (s *search) readMember(i int) error {
	var found bool
	if s.centre, found = locate(s.set, s.args[i]); !found && s.set.Len() > 0 {
		return resp.Error("ERR could not decode requested zset member")
	}
	return nil
}

func (s *search) readRadius(i int) (err error) {
	if s.across, err = s.args.Double(i, "ERR need numeric radius"); err != nil {
		return err
	}
	if s.along = s.across; s.across < 0 {
		return resp.Error("ERR radius cannot be negative")
	}
	s.unit, err = unitArg(s.args, i+1)
	return err
}

func (s *search) readBox(i int) (err error) {
	width, errWidth := s.args.Double(i, "ERR need numeric width")
	height, errHeight := s.args.Double(i+1, "ERR need numeric height")
	if err = cmp.Or(errWidth, errHeight); err != nil {
		return err
	}
	if width < 0 || height < 0 {
		return resp.Error("ERR height or width cannot be negative")
	}
	s.box, s.across, s.along = true, width/2, height/2
	s.unit, err = unitArg(s.args, i+2)
	return err
}

func (s *search) checkOptions() error {
	const incompatible = " is not compatible with WITHDIST, WITHHASH and WITHCOORD options"
	switch byOptions, conflict := s.centreArgs == 0, s.destination > 0 && s.details() > 0; {
	case conflict && byOptions:
		return resp.Error("ERR GEOSEARCHSTORE" + incompatible)
	case conflict:
		return resp.Error("ERR STORE option in GEORADIUS" + incompatible)
	case byOptions && !s.given["frommember"] && !s.given["fromlonlat"]:
		return resp.Errorf("ERR exactly one of FROMMEMBER or FROMLONLAT can be specified for %s", s.args[0])
	case byOptions && !s.given["byradius"] && !s.given["bybox"]:
		return resp.Errorf("ERR exactly one of BYRADIUS and BYBOX can be specified for %s", s.args[0])
	case s.given["any"] && !s.given["count"]:
		return resp.Error("ERR the ANY argument requires COUNT argument")
	}
	return nil
}
