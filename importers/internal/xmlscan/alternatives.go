package xmlscan

// An Office document may give one piece of content in several forms:
//
//	<mc:AlternateContent>
//	  <mc:Choice Requires="x14"> for a program that knows that extension </mc:Choice>
//	  <mc:Fallback> for any other </mc:Fallback>
//	</mc:AlternateContent>
//
// We know no extension. So the Scanner yields the content of the Fallback alone, at the
// depth at which it would stand without these three elements.

const alternateContent = "AlternateContent"

// isHidden reports whether the token just parsed is one that the Scanner passes over.
func (s *Scanner) isHidden(t Token) bool {
	open := len(s.starts)
	switch {
	case s.choice > 0:
		if open < s.choice {
			s.choice = 0
		}
		return true
	case t == Start:
		return s.beginsAlternative()
	case t == End && len(s.wrappers) > 0 && s.wrappers[len(s.wrappers)-1] > open:
		s.wrappers = s.wrappers[:len(s.wrappers)-1]
		return true
	}
	return false
}

func (s *Scanner) beginsAlternative() bool {
	open := len(s.starts)
	inWrapper := len(s.wrappers) > 0 && s.wrappers[len(s.wrappers)-1] == open-1
	switch {
	case string(s.name) == alternateContent, inWrapper && string(s.name) == "Fallback":
		s.wrappers = append(s.wrappers, open)
	case inWrapper && string(s.name) == "Choice":
		s.choice = open
	default:
		return false
	}
	return true
}
