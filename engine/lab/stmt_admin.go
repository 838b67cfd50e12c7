package lab

func adminVerbs() []*verb {
	return []*verb{
		failoverVerb,
		{name: "interrupt", parse: func(*parser) action { return interrupt }, forms: []form{
			{"interrupt", "Stop the procedure under way where it stands, as Ctrl-C would."},
		}},
	}
}
