package samples

import "strconv"

// world makes up owners and places. The same number always gives the same one.
type world struct {
	*vocabulary
	seed uint64
}

// fleetEvery is the interval of the owners that may have many vehicles.
const fleetEvery = 8

func (w world) appendOwner(name, address []byte, owner uint64) (_, _ []byte) {
	d := diceFor(w.seed, ofOwner, owner)
	home := d.low(uint64(len(w.counties)))
	district := d.low(uint64(len(w.counties[home].districts)))
	county, town := w.counties[home].name, w.counties[home].districts[district]

	switch roll, fleet := d.below(100), owner%fleetEvery == 0; {
	case fleet && roll < 20:
		name = w.appendAgency(name, &d, county, town)
	case fleet || roll < 10:
		name = w.appendCompany(name, &d, town)
	default:
		name = w.appendPerson(name, &d)
	}
	return name, w.appendStreet(join(address, county, town), &d, home<<8|district)
}

func (w world) appendPerson(dst []byte, d *dice) []byte {
	if d.percent(75) {
		dst = join(dst, d.usual(w.commonSurnames))
	} else {
		dst = join(dst, d.usual(w.surnames))
	}
	given := w.maleNames
	if d.percent(45) {
		given = w.femaleNames
	}
	if d.percent(97) {
		dst = join(dst, d.usual(given))
	}
	if d.percent(2) {
		return join(dst, d.pick(w.rareNames))
	}
	return join(dst, d.usual(given))
}

func (w world) appendCompany(dst []byte, d *dice, town string) []byte {
	if d.percent(4) {
		dst = join(dst, d.usual(w.origins))
	}
	dst = join(dst, d.usual(w.brands), d.usual(w.brands))
	if d.percent(15) {
		dst = join(dst, d.pick(w.brands))
	}
	if d.percent(20) {
		return join(dst, d.usual(w.shops))
	}
	if d.percent(20) {
		dst = join(dst, d.pick(w.trades))
	}
	dst = join(dst, d.usual(w.trades))
	if d.percent(55) {
		return join(dst, "有限公司")
	}
	if dst = join(dst, "股份有限公司"); d.percent(8) {
		dst = join(dst, stem(town), "分公司")
	}
	return dst
}

func (w world) appendAgency(dst []byte, d *dice, county, town string) []byte {
	switch d.below(5) {
	case 0:
		return join(dst, county, "政府", d.usual(w.bureaus))
	case 1:
		return join(dst, county, town, d.usual(w.offices))
	case 2:
		return join(dst, county, "政府警察局", stem(town), "分局")
	case 3:
		return join(w.appendPlace(join(dst, county, town), d), "國民小學")
	}
	return join(dst, d.usual(w.ministries), stem(county), d.usual(w.branches))
}

// appendStreet adds what follows the district. A district has some dozens of
// villages, and a road runs through a few neighbouring ones.
func (w world) appendStreet(dst []byte, d *dice, district uint64) []byte {
	village := d.low(40)
	if d.percent(70) {
		name := diceFor(w.seed, ofVillage, district<<8|village)
		suffix := "里"
		if string(dst[len(dst)-len("鄉"):]) == "鄉" {
			suffix = "村"
		}
		if dst = join(w.appendPlace(dst, &name), suffix); d.percent(40) {
			dst = appendNumber(dst, d.low(30), "鄰")
		}
	}
	road := diceFor(w.seed, ofRoad, district<<8|(3*village+d.low(12)))
	dst = w.appendRoad(dst, &road, d)
	if d.percent(40) {
		lanes := road + dice(d.low(16))
		if dst = appendNumber(dst, lanes.low(700), "巷"); d.percent(25) {
			dst = appendNumber(dst, d.low(40), "弄")
		}
		dst = appendNumber(dst, d.low(80), "")
	} else {
		dst = appendNumber(dst, d.low(road.below(900)+60), "")
	}
	if d.percent(8) {
		dst = appendNumber(join(dst, "之"), d.low(12), "")
	}
	if dst = join(dst, "號"); d.percent(35) {
		if dst = appendNumber(dst, 1+d.zipf(24), "樓"); d.percent(20) {
			dst = appendNumber(join(dst, "之"), d.low(8), "")
		}
	}
	return dst
}

func (w world) appendRoad(dst []byte, road, d *dice) []byte {
	if road.percent(45) {
		dst = join(dst, road.usual(w.roads))
	} else {
		dst = w.appendPlace(dst, road)
	}
	switch roll := road.below(100); {
	case roll < 35:
		return join(dst, "街")
	case roll < 50:
		return join(dst, road.pick(w.bearings), "路")
	case roll < 70:
		return join(dst, "路", d.usual(w.sections))
	}
	return join(dst, "路")
}

func (w world) appendPlace(dst []byte, d *dice) []byte {
	return join(dst, d.usual(w.placeHeads), d.usual(w.placeTails))
}

// stem drops the 市, 區 or the like from a name that is long enough to spare it.
func stem(place string) string { return place[:max(len(place)-len("市"), len("北區"))] }

// appendNumber adds n+1, since houses and lanes count from 1.
func appendNumber(dst []byte, n uint64, unit string) []byte {
	return append(strconv.AppendUint(dst, n+1, 10), unit...)
}

func join(dst []byte, words ...string) []byte {
	for _, word := range words {
		dst = append(dst, word...)
	}
	return dst
}
