package chars

// The kinds of character that need care in a migration, in the words of zizu chars.
// A char map that it writes has them as remarks, and package charset looks for them there.
const (
	PrivateUse = "private-use"
	Unmappable = "unmappable" // any other that the target encoding lacks
	Stray      = "stray"      // a byte that is not text
)
