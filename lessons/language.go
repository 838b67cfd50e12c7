package lessons

import "github.com/slotscope/slotscope/engine/say"

// Language is one of say.Languages. A text that a lesson lacks in it is shown in English.
type Language string

// The languages that every built-in lesson has.
const (
	English Language = "en"
	// Chinese is Simplified Chinese.
	Chinese Language = "zh"
)

// LanguageOf reads a locale such as zh_CN.UTF-8 or en-GB.
func LanguageOf(locale string) Language {
	lang, _ := say.Match(locale)
	return Language(lang)
}

// languageKeys are the keys with which a lesson file gives a translation.
func languageKeys() (keys []string) {
	for _, lang := range say.Languages()[1:] {
		keys = append(keys, string(lang))
	}
	return keys
}

func (l Language) in(m say.Message) string { return m.In(say.Language(l)) }

// Label translates one of the lesson screens' own labels.
func (l Language) Label(english string) string {
	if label, ok := labels[english]; ok {
		return l.in(label)
	}
	return english
}

// Labels holds every label that differs from its English.
func (l Language) Labels() map[string]string {
	all := map[string]string{}
	for english, label := range labels {
		if translated := l.in(label); translated != english {
			all[english] = translated
		}
	}
	return all
}

// text is one paragraph in each language that it has.
type text map[Language]string

func (t text) in(lang Language) string {
	if translated, ok := t[lang]; ok {
		return translated
	}
	return t[English]
}
