package say

import (
	"embed"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"
)

// Language is the name of a folder in catalogue, such as "zh". Any other is English.
type Language string

// English is the language of the source.
const English Language = "en"

//go:embed catalogue
var files embed.FS

// catalogues holds a reader for each language, so that only those in use are parsed.
var catalogues = func() map[Language]func() *catalogue {
	all := map[Language]func() *catalogue{}
	folders, _ := files.ReadDir("catalogue")
	for _, folder := range folders {
		all[Language(folder.Name())] = sync.OnceValue(func() *catalogue {
			dir, _ := fs.Sub(files, "catalogue/"+folder.Name())
			words, _ := readCatalogue(dir) // A test sees to it that there is no error.
			return words
		})
	}
	return all
}()

var english = &catalogue{name: "English"}

func (l Language) catalogue() *catalogue {
	if read := catalogues[l]; read != nil {
		return read()
	}
	return english
}

// Languages lists English, and then each language that has a catalogue.
func Languages() []Language {
	return append([]Language{English}, slices.Sorted(maps.Keys(catalogues))...)
}

// Match finds the language for a locale such as zh_CN.UTF-8 or en-GB. If there
// is none, it returns English and false.
func Match(locale string) (Language, bool) {
	tag, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(locale), "_", "-"), ".")
	for {
		if lang := Language(tag); lang == English || catalogues[lang] != nil {
			return lang, true
		}
		end := strings.LastIndex(tag, "-")
		if end < 0 {
			return English, false
		}
		tag = tag[:end]
	}
}

// Name is what l calls itself.
func (l Language) Name() string { return l.catalogue().name }

// Entries returns l's formats by their English, for a front end that is not
// written in Go. Counted nouns are left out.
func (l Language) Entries() map[string]string {
	entries := map[string]string{}
	for id, forms := range l.catalogue().entries {
		if !strings.HasPrefix(id, countMark) {
			entries[id] = forms[0]
		}
	}
	return entries
}
