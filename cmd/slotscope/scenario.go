package main

import (
	"io"
	"os"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

// readScenario reads a file, standard input ("-") or a share link. Only a link has a time.
func readScenario(source string, stdin io.Reader) (*lab.Scenario, time.Duration, error) {
	if lab.IsLink(source) {
		scenario, at, err := lab.ParseLink(source)
		return scenario, at, unreadable(err)
	}
	if source != "-" {
		file, err := os.Open(source)
		if err != nil {
			return nil, 0, unreadable(err)
		}
		defer file.Close()
		stdin = file
	}
	text, err := io.ReadAll(io.LimitReader(stdin, lab.MaxScenarioBytes+1))
	if err != nil {
		return nil, 0, unreadable(err)
	}
	scenario, err := lab.Parse(text)
	return scenario, 0, unreadable(err)
}
