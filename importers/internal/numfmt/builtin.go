package numfmt

// Region is where the program that wrote a workbook was set up. It decides what some
// built-in formats are, and whether the year e counts from the Republic's founding.
type Region int

// The regions whose formats differ.
const (
	Taiwan       Region = iota // also if the workbook does not say
	China                      // the mainland
	JapanOrKorea               // whose eras are not written: their dates are ISO 8601
)

// Builtin returns the format that Excel knows by a number alone.
func (r Region) Builtin(id int) Format {
	switch {
	case 14 <= id && id <= 17, id == 30, id == 31:
		return Parse("y/m/d")
	case id == 22:
		return Parse("y/m/d h:m")
	case 18 <= id && id <= 21, id == 32, id == 33, id == 45, id == 47:
		return Parse("h:m")
	case id == 46:
		return Parse("[h]:m")
	case 27 <= id && id <= 36, 50 <= id && id <= 58:
		return Parse(r.localCode(id))
	}
	return Format{}
}

func (r Region) localCode(id int) string {
	switch id {
	case 34, 35, 55, 56:
		if r != JapanOrKorea {
			return "h:m"
		}
	case 52, 53:
		if r == Taiwan {
			return "h:m"
		}
	case 27, 36, 50, 57:
		if r == Taiwan {
			return "e/m/d"
		}
	case 28, 29, 51, 54, 58:
		if r == Taiwan {
			return "e年m月d日"
		}
	}
	return "y/m/d"
}
