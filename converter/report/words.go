package report

import (
	_ "embed"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// The catalogue has every message by key and then by language, so that a message
// and its translation are changed together.
//
//go:embed messages.json
var catalogue []byte

// words is the catalogue in one language.
type words struct {
	lang     string
	messages map[string]string
}

func wordsOf(lang string) (words, error) {
	var all map[string]map[string]string
	if err := json.Unmarshal(catalogue, &all); err != nil {
		return words{}, err
	}
	known := slices.Sorted(maps.Keys(all["title"]))
	i := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, lang) })
	if i < 0 {
		return words{}, rows.Errorf(rows.ErrOption, "--lang cannot be %q", lang).WithHint("Use %s.", strings.Join(known, " or "))
	}
	w := words{known[i], map[string]string{}}
	for key, texts := range all {
		w.messages[key] = texts[w.lang]
	}
	return w, nil
}

// say returns a message with args in place of {1}, {2} and so on.
func (w words) say(key string, args ...string) string {
	message, ok := w.messages[key]
	if !ok {
		return "{" + key + "}"
	}
	var pairs []string
	for i, arg := range args {
		pairs = append(pairs, "{"+strconv.Itoa(i+1)+"}", arg)
	}
	return strings.NewReplacer(pairs...).Replace(message)
}
