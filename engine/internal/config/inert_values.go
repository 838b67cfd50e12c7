package config

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// These check settings that have no effect, so that a file which Redis would refuse is refused here too.

func bytesOrPercent(value string) (string, error) {
	if digits, isPercent := strings.CutSuffix(value, "%"); isPercent {
		if n, ok := resp.ParseInt(digits); ok && n > 100 {
			return "", say.Errorf("percentage argument must be less or equal to 100")
		} else if ok && n > 0 {
			return value, nil
		} else if ok && n == 0 {
			return "0", nil
		}
	}
	if _, ok := ParseBytes(value); !ok {
		return "", say.Errorf("argument must be a memory or percent value")
	}
	return bytesFrom(0)(value)
}

func oomMode(value string) (string, error) {
	value, err := oneOf("no", "yes", "relative", "absolute")(value)
	return strings.Replace(value, "relative", "yes", 1), err
}

func oomScores(value string) (string, error) {
	words := strings.Split(value, " ")
	if len(words) != 3 {
		return "", say.Errorf("wrong number of arguments")
	}
	for _, word := range words {
		if _, err := between(-2000, 2000)(word); err != nil {
			return "", resp.Error("Invalid oom-score-adj-values, elements must be between -2000 and 2000.")
		}
	}
	return value, nil
}

func shutdownFlags(value string) (string, error) {
	choices, given := []string{"default", "save", "nosave", "now", "force"}, strings.Split(strings.ToLower(value), " ")
	for _, word := range given {
		if _, err := oneOf(choices...)(word); err != nil {
			return "", err
		}
	}
	if slices.Contains(given, "save") && slices.Contains(given, "nosave") {
		return "", say.Errorf("shutdown options SAVE and NOSAVE can't be used simultaneously")
	}
	if chosen := slices.DeleteFunc(choices[1:], func(word string) bool { return !slices.Contains(given, word) }); len(chosen) > 0 {
		return strings.Join(chosen, " "), nil
	}
	return "default", nil
}

func titleTemplate(value string) (string, error) {
	rest := strings.ReplaceAll(value, "{{", "")
	for _, name := range []string{"title", "listen-addr", "server-mode", "port", "tls-port", "unixsocket", "config-file"} {
		rest = strings.ReplaceAll(rest, "{"+name+"}", "")
	}
	if value == "" || strings.Contains(rest, "{") {
		return "", say.Errorf("template format is invalid or contains unknown variables")
	}
	return value, nil
}
