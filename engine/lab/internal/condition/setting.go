package condition

import (
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func settingConditions() []conditionForm {
	return []conditionForm{{"setting", syntax.Form{Usage: "setting NODES NAME [saved] AMOUNT", Meaning: say.New(
		"A setting that is a number, as CONFIG GET gives it, on each of the nodes. With saved, what it will be after a restart.")}, parseSetting}}
}

func parseSetting(p *syntax.Parser) Condition {
	names, name := p.Names(), p.Choose(say.New("setting##kind"), numericSettings()...)
	saved := p.Accept("saved")
	want := readAmount(p)
	return needsOwnNodes("setting", func(f *fleet.Fleet) (v Verdict, err error) {
		nodes, err := f.Members.LookupAll(names)
		for _, m := range nodes {
			settings, noun := m.LiveSettings(), say.New("%v on %v##setting", name, m.Name)
			if saved {
				settings, noun = m.SavedSettings(), say.New("%v in the redis.conf of %v", name, m.Name)
			}
			n, _ := strconv.Atoi(settings.Get(name))
			if v = want.judge(noun, n); !v.Met {
				break
			}
		}
		return v, err
	})
}

func numericSettings() []string {
	defaults := config.Default()
	return slices.DeleteFunc(config.Names(), func(name string) bool {
		_, err := strconv.Atoi(defaults.Get(name))
		return err != nil
	})
}
