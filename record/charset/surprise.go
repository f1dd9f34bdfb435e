package charset

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
)

// What a character costs, in bits: about −log2 of its frequency in a registry.
const (
	asciiBits    = 5
	inWordBits   = 7  // a letter of an alphabet, beside another
	frequentBits = 10 // the characters listed below
	commonBits   = 14 // the first level of Big5 or GB 2312
	rareBits     = 19 // their second level, and symbols
	oddBits      = 22
	strayBits    = 24
	switchBits   = 6 // more, for a Chinese character within a Latin word
)

// surprise returns the cost of text, which was decoded from encoding e.
func surprise(text []byte, e *Encoding) int {
	bits, before := 0, '\n'
	for len(text) > 0 {
		c, size := chars.Next(text)
		text = text[size:]
		after := '\n'
		if len(text) > 0 {
			after, _ = chars.Next(text)
		}
		bits += charBits(before, c, after, e)
		before = c
	}
	return bits
}

func charBits(before, c, after rune, e *Encoding) int {
	switch _, _, stray := asStray(c); {
	case stray:
		return strayBits
	case e.id == idGB18030 && c >= utf8.RuneSelf && isSpareInGB(c): // as unlikely as two stray bytes, and common in Big5
		return 2 * strayBits
	case c == 0 && before == 0: // padding
		return 0
	case unicode.IsControl(c) && !strings.ContainsRune("\t\r\n", c):
		return oddBits
	case c < utf8.RuneSelf:
		return asciiBits
	case unicode.Is(unicode.Han, c) || 0x3000 <= c && c <= 0x301F || 0xFF01 <= c && c <= 0xFF5E:
		if isLower(before) || isLower(after) {
			return hanBits(c, e) + switchBits
		}
		return hanBits(c, e)
	case e.id == idCP950 || e.id == idGB18030 || e.id == idEUCTW: // their other scripts are seldom used
		return rareBits + 1
	}
	return westernBits(before, c, after)
}

func isLower(c rune) bool { return 'a' <= c && c <= 'z' }
func isLatin(c rune) bool { return isLower(c | 0x20) }

// westernBits prices what is neither ASCII nor Chinese. Accented letters stand in
// words of plain ones, whereas Chinese read as Windows-1252 is a run of symbols.
func westernBits(before, c, after rune) int {
	alone := before < utf8.RuneSelf && after < utf8.RuneSelf
	switch {
	case strings.ContainsRune("€£¥°±²³µ½×©®™§·«»–—‘’“”…•\u00A0", c):
		if alone {
			return frequentBits + 1
		}
		return commonBits
	case !unicode.IsGraphic(c) && !isPrivate(c): // unassigned, for the most part
		return strayBits + commonBits
	case !unicode.IsLetter(c) && !unicode.IsMark(c):
		return rareBits
	case c >= 0x370 && c>>8 != 0x1E: // not Latin
		if c>>8 == before>>8 || c>>8 == after>>8 {
			return inWordBits
		}
		return rareBits - 2
	case isLatin(before) && unicode.IsLower(c), isLatin(after) && alone:
		return inWordBits
	case isLatin(before) || isLatin(after):
		return frequentBits + 1
	}
	return commonBits + 2
}

func hanBits(c rune, e *Encoding) int {
	if c > 0xFFFF {
		return oddBits
	}
	big5, gb := tableOf(idCP950).codes[c], tableOf(idGB18030).codes[c]
	bits := oddBits
	switch {
	case frequentSet()[c]:
		bits = frequentBits
	case 0xA140 <= big5 && big5 <= 0xC67E, e.id != idCP950 && e.id != idEUCTW && inGB2312(gb) && gb <= 0xD7F9:
		bits = commonBits
	case big5 != 0 || inGB2312(gb):
		bits = rareBits
	}
	if e.id == idGB18030 && !inGB2312(gb) { // most such files are in simplified characters
		bits += 3
	}
	return bits
}

func inGB2312(code uint32) bool { return code <= 0xFFFF && code >= 0xA1A1 && code&0xFF >= 0xA1 }

var frequentSet = sync.OnceValue(func() map[rune]bool {
	set := map[rune]bool{}
	for _, c := range frequentInBoth + frequentTraditional + frequentSimplified {
		set[c] = true
	}
	return set
})

// The characters that are most frequent in headers, names, places, trades and prose.
const (
	frequentInBoth = "\u3000，。、：；（）－０１２３４５６７８９一二三四五六七八九十百千零甲乙丙" +
		"姓名地址年月日期金元序代品目位值性男女人口字文件料表格型式度量率次份本分合其他注明述第科系班生出入收支付款格额" +
		"王李林黃黄吳蔡郭洪曾邱廖周徐葉江何高潘朱彭游胡施沈余趙梁柯翁魏方宋范杜傅侯曹丁薛唐董袁田石姜白康程夏任姚" +
		"志家俊建美淑惠雅婷玲怡君芳佳宏信豪宗秀英玉珍慧芬清正世忠成德永仁安平春秋雪梅敏娟莉宇翔哲瑞祥昌福泰吉利和光昇振欣嘉銘" +
		"市省州村里路街段巷弄之室北南西中上下前后後左右大小新台山水河湖海港川溪江林竹桃苗栗彰化投屏宜花澎基隆雄京天津重城埔坑洲星" +
		"公司有限股企工商行社店部局所院校政府委事法警察民立私教育心服理管保健牙科技子器材食建程械金融油物流通交同作发展汽機械" +
		"的是不了在我你她也就都要可以到去得而如果自己于与及或但因此能好多少看想知道用起面手力定主情意加全等外内內原最已未无被把使向常老太头"
	frequentTraditional = "編號碼稱類別備註電話時間數價單總計額項資證統戶籍齡負責狀態說車輛廠記錄登據" +
		"陳張劉楊許鄭謝賴蘇莊呂蕭羅簡鍾詹盧顏孫戴鄧馬馮蔣韓偉華麗國榮傑輝龍鳳義慶興順達豐勝強寶貴發" +
		"縣區鄉鎮鄰樓東臺灣園雲蘭蓮門連橋頭廣陽復權愛環業會學醫診藥銀實際務處關產營運設開貿農館聯衛機構員險" +
		"這個們來為對於與過還沒見現點樣經動長兩從當無問進種將應體書讓"
	frequentSimplified = "编号码称类别备电话时间数价单总计项资证统户籍龄负责状态说车辆厂记录登据" +
		"陈张刘杨许郑谢赖苏庄吕萧罗简钟卢颜孙邓马冯蒋韩吴赵叶伟华丽国荣杰辉龙凤义庆兴顺达丰胜强宝贵军刚涛磊静艳" +
		"县区乡镇楼东湾园云兰门连桥广阳深圳浙杭武汉朝浦淀环业会学医诊药银实际务处关产营运设开贸农馆联卫机构员险集团" +
		"这个们来为对过还没见现点样经动长两从当问进种将应体书让"
)
