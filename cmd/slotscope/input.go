package main

import (
	"fmt"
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
	text, err := readInput(source, stdin, lab.MaxScenarioBytes)
	if err != nil {
		return nil, 0, err
	}
	scenario, err := lab.Parse(text)
	return scenario, 0, unreadable(err)
}

// openInput opens a file, or standard input for "-".
func openInput(source string, stdin io.Reader) (io.ReadCloser, error) {
	if source == "-" {
		return io.NopCloser(stdin), nil
	}
	file, err := os.Open(source)
	return file, unreadable(err)
}

func readInput(source string, stdin io.Reader, most int64) ([]byte, error) {
	in, err := openInput(source, stdin)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }()
	text, err := io.ReadAll(io.LimitReader(in, most+1))
	if err == nil && int64(len(text)) > most {
		err = fmt.Errorf("%s is larger than %d MiB, the most that can be read here", source, most>>20)
	}
	return text, unreadable(err)
}
