//go:build long

package selection

import "testing"

func TestSelectorMatchesEnumerationAtLength(t *testing.T) { checkAgainstEnumeration(t, 6000) }
