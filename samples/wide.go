package samples

import (
	"io"
	"strconv"

	"github.com/zizu-records/zizu/record/rows"
)

// The columns of the wide register.
const (
	colNumber = iota
	colStationCode
	colStation
	colOwner
	colCounty
	colDistrict
	colPostcode
	colAddress
	colMailAddress
	colPhone
	colKind
	colModel
	colEngine
	colFuel
	colRegistered
	colStatus
	colCancelled
	colRemark
)

// NewWide returns a vehicle register of n rows and 18 columns, which depend on each other
// as those of a real one do. A station's code fixes its name, and an address its district
// and postcode. A model fixes its engine. Rows come in batches from one station, the dates
// of registration ascend, and some columns are nearly always empty.
//
// As with [New], the rows depend on the seed alone, and every character has a code in cp950.
func NewWide(n int, seed uint64) rows.Reader {
	schema := rows.NewSchema(
		"編號", "監理站代碼", "監理站", "車主", "縣市", "鄉鎮市區", "郵遞區號", "戶籍地址", "通訊地址",
		"電話", "車種", "型號", "排氣量", "燃料", "登記日期", "狀態", "註銷日期", "備註")
	schema.Name = "registry"
	return &wideRegister{
		schema: schema,
		left:   n,
		world:  world{newVocabulary(), seed},
		dice:   diceFor(seed, ofRows, 1),
		values: make([]rows.Value, len(schema.Columns)),
	}
}

type wideRegister struct {
	schema *rows.Schema
	left   int
	world  world
	dice   dice
	values []rows.Value

	number  uint64 // of the last row
	day     uint64 // of the batch, from the first
	station uint64 // of the batch, which is its county's number
}

func (r *wideRegister) Schema() *rows.Schema { return r.schema }

func (r *wideRegister) Read() (rows.Row, error) {
	if r.left <= 0 {
		return rows.Row{}, io.EOF
	}
	r.left--
	r.number++
	newBatch := r.number == 1 || r.dice.percent(3)
	if newBatch {
		r.station = r.dice.low(uint64(len(r.world.counties)))
		r.day += r.dice.below(2)
	}
	r.values[colNumber].Data = appendPadded(r.emptied(colNumber), r.number, 8)
	r.values[colStationCode].Data = appendPadded(r.emptied(colStationCode), 20+r.station*17%79, 2)
	r.set(colStation, r.world.counties[r.station].name, "監理站")
	if newBatch || r.dice.percent(85) { // otherwise the last owner has another vehicle
		r.setOwner()
	}
	r.setVehicle()
	r.setStatus()
	return rows.Row{Values: r.values}, nil
}

func (r *wideRegister) emptied(column int) []byte { return r.values[column].Data[:0] }

func (r *wideRegister) set(column int, words ...string) {
	r.values[column].Data = join(r.emptied(column), words...)
}

func (r *wideRegister) setOwner() {
	w, d := r.world, &r.dice
	home := r.station
	if d.percent(5) {
		home = d.low(uint64(len(w.counties)))
	}
	district := d.low(uint64(len(w.counties[home].districts)))
	county, town := w.counties[home].name, w.counties[home].districts[district]
	if d.percent(15) {
		r.values[colOwner].Data = w.appendCompany(r.emptied(colOwner), d, town)
	} else {
		r.values[colOwner].Data = w.appendPerson(r.emptied(colOwner), d)
	}
	r.set(colCounty, county)
	r.set(colDistrict, town)
	r.values[colPostcode].Data = appendPadded(r.emptied(colPostcode), 100+home*40+district, 3)

	addressIn := func(column int) []byte {
		return w.appendStreet(join(r.emptied(column), county, town), d, home<<8|district)
	}
	r.values[colAddress].Data = addressIn(colAddress)
	if d.percent(80) {
		r.set(colMailAddress, r.values[colAddress].String())
	} else {
		r.values[colMailAddress].Data = addressIn(colMailAddress)
	}

	phone := r.emptied(colPhone)
	if d.percent(60) {
		phone = append(appendPadded(phone, 2+home%7, 2), '-')
		phone = appendPadded(phone, (200+home*29+district)*10_000+d.below(10_000), 7)
	}
	r.values[colPhone].Data = phone
}

func (r *wideRegister) setVehicle() {
	const modelsOfKind = 60
	kind := r.dice.low(uint64(len(r.world.vehicles)))
	model := diceFor(r.world.seed, ofRows, 2+kind*modelsOfKind+r.dice.zipf(modelsOfKind))
	r.set(colKind, r.world.vehicles[kind])
	r.set(colModel, string(rune('A'+model.below(26))), string(rune('A'+model.below(26))), "-", strconv.FormatUint(100+model.below(900), 10))
	if model.percent(8) {
		r.set(colEngine)
		r.set(colFuel, "電能")
		return
	}
	r.set(colEngine, strconv.FormatUint(50*(1+kind*4+model.below(30))-model.below(4), 10))
	r.set(colFuel, model.usual([]string{"汽油", "柴油", "汽油/電能"}))
}

func (r *wideRegister) setStatus() {
	d := &r.dice
	r.values[colRegistered].Data = appendDay(r.emptied(colRegistered), r.day)
	r.set(colStatus, "正常")
	r.set(colCancelled)
	if d.percent(12) {
		r.set(colStatus, d.usual([]string{"報廢", "繳銷", "停駛", "失竊註銷"}))
		r.values[colCancelled].Data = appendDay(r.emptied(colCancelled), r.day+d.below(4000))
	}
	r.set(colRemark)
	if d.percent(3) {
		r.set(colRemark, d.usual([]string{"動產擔保設定", "補發號牌", "變更車身顏色", "身心障礙者免稅", "法院禁止異動"}))
	}
}

// appendDay adds a day from the year 80 (1991) on as YYYMMDD, in months of 28 working days.
func appendDay(dst []byte, day uint64) []byte {
	const month, year = 28, 12 * 28
	return appendPadded(dst, (80+day/year)*10000+(1+day%year/month)*100+1+day%month, 7)
}
