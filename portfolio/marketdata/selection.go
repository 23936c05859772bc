package marketdata

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/internal/table/cell"
)

// selection applies Options.Assets and Options.Exclude, and remembers which of their names were found.
type selection struct {
	wanted, unwanted map[string]bool
	// columns were wanted, but turned out to hold the values of a long table and not to be assets.
	columns map[string]bool
}

func newSelection(opts Options) *selection {
	set := func(names []string) map[string]bool {
		found := map[string]bool{}
		for _, name := range names {
			if name = cell.Tidy(name); name != "" {
				found[strings.ToLower(name)] = false
			}
		}
		return found
	}
	return &selection{set(opts.Assets), set(opts.Exclude), map[string]bool{}}
}

func mark(found map[string]bool, name string) bool {
	name = strings.ToLower(name)
	_, listed := found[name]
	if listed {
		found[name] = true
	}
	return listed
}

func (s *selection) asksFor(name string) bool  { return mark(s.wanted, name) }
func (s *selection) excludes(name string) bool { return mark(s.unwanted, name) }

// claimsColumn reports whether a long table's column is asked for, and if so stops looking for an asset of its name.
func (s *selection) claimsColumn(name string) bool {
	if name = strings.ToLower(name); s.asksFor(name) {
		delete(s.wanted, name)
		s.columns[name] = true
	}
	return s.columns[name]
}

func (s *selection) keeps(name string) bool {
	wanted := s.asksFor(name) || len(s.wanted) == 0
	return !s.excludes(name) && wanted
}

// check reports a name that matched nothing, which is most likely mistyped.
func (s *selection) check(assets int) error {
	if names := unfound(s.wanted); names != nil {
		return fmt.Errorf("--assets: no asset with values is named %s", cell.QuoteList(names))
	}
	if names := unfound(s.unwanted); names != nil {
		return fmt.Errorf("--exclude: no column is named %s", cell.QuoteList(names))
	}
	if assets == 0 {
		return errors.New("no asset is left to read; see --assets and --exclude")
	}
	return nil
}

func unfound(found map[string]bool) (names []string) {
	for name, ok := range found {
		if !ok {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
