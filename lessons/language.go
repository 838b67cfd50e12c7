package lessons

import (
	"maps"
	"strings"
)

// Language is one in which the lessons are written.
type Language string

// The languages.
const (
	English Language = "en"
	// Chinese is Simplified Chinese.
	Chinese Language = "zh"
)

// LanguageOf reads a locale such as zh_CN.UTF-8 or en-GB.
func LanguageOf(locale string) Language {
	if strings.HasPrefix(strings.ToLower(locale), string(Chinese)) {
		return Chinese
	}
	return English
}

// translations holds, by its English, each label and each of the lab's phrases.
var translations = map[Language]map[string]string{Chinese: func() map[string]string {
	all := maps.Clone(chineseLabels)
	maps.Copy(all, chinesePhrases)
	return all
}()}

// Label translates one of the lesson screens' own labels.
func (l Language) Label(english string) string {
	if translated, ok := translations[l][english]; ok {
		return translated
	}
	return english
}

// Labels holds every label that differs from its English.
func (l Language) Labels() map[string]string {
	if l == Chinese {
		return maps.Clone(chineseLabels)
	}
	return map[string]string{}
}

// text is one paragraph in each language that it has.
type text map[Language]string

func (t text) in(lang Language) string {
	if translated, ok := t[lang]; ok {
		return translated
	}
	return t[English]
}
