package samples

import "strings"

// vocabulary holds the word lists, each with its most usual words first.
type vocabulary struct {
	commonSurnames, surnames, maleNames, femaleNames, rareNames []string
	origins, brands, trades, shops                              []string
	bureaus, offices, ministries, branches                      []string
	roads, bearings, sections, placeHeads, placeTails           []string
	vehicles                                                    []string
	counties                                                    []county
}

type county struct {
	name      string
	districts []string
}

func newVocabulary() *vocabulary {
	words := strings.Fields
	characters := func(s string) []string { return strings.Split(s, "") }
	v := &vocabulary{
		commonSurnames: characters("陳林黃張李王吳劉蔡楊許鄭謝洪郭邱曾廖賴徐周葉蘇莊呂江何蕭羅高"),
		surnames: append(characters("潘簡朱鍾游彭詹胡施沈余盧梁趙顏柯翁魏孫戴范方宋鄧杜傅侯曹薛丁卓阮馬董溫唐藍石蔣古紀姚連馮歐程湯"+
			"田康姜白汪鄒尤巫鐘黎涂龔嚴韓袁金童陸夏柳邵錢伍倪于譚駱熊任甘秦顧毛章史官萬俞雷粘饒闕凌崔尹孔辛武辜陶段龍韋葛池孟褚殷麥賀賈莫"),
			"張簡", "歐陽", "范姜", "司徒", "諸葛"),
		maleNames: characters("志文明宏俊家建豪偉國宗銘信傑榮德華昌哲彥冠承柏宇翔廷正清忠義仁龍祥瑞成永世智賢政育維凱威霖瑋勝輝" +
			"雄慶興福進財順添坤村田金水木泰安平良民光耀振裕富貴鴻達源吉隆峰杰彬斌毅弘啟聖士元品奕子睿恩佑辰軒皓鈞博書學孝崇紹" +
			"景立健康強武勳謙誠億憲岳松泉洲海濱淵澤煌炳燦錦鎮鋒麟鵬駿騰功守秉定克漢朝萬春東伯仲孟益致敬寬旺茂盛堯舜禹"),
		femaleNames: characters("淑美雅惠麗婷怡玲芬君秀慧佳玉珍娟華英如芳萍琪欣靜宜真貞敏鳳梅月雪霞雲蘭琴珠瑜儀涵萱妤晴詩思心" +
			"筱佩珮婉郁曉嘉庭育品子語羽恩安彤瑄璇瑩瑛瑤琳玟珊菁莉蓉薇蕙芸茹芝芷若茵萌蓮桂櫻香春秋素碧彩金寶錦綺紋純絹" +
			"媛姿妙妍嫻娥嬌燕鈺鈴音韻馨盈虹雯霏潔淳湘沛凌依伶倩巧幸念慈愛容宛文亞于千亭"),
		rareNames: characters("珅玶琤琇璿瑢璟玹琮禎祐昶昕旻暐曄炘烜焜燁煒堉垚淼驫鑫焱畇婕姵嫆嬿妘芃苡荺菀蒨蓁虔鋐錡鎧鍇韡頡翃翊"),

		origins: words("台灣 新 大 香港商 日商 美商 新加坡商 德商"),
		brands: characters("大新永宏泰金東興昌順豐隆達華盛益利信安和成榮富祥源聯合弘鴻德立元亞全佳嘉群光正三長萬建瑞裕昇冠億鼎威" +
			"捷力巨高展翔晶凱喜吉福茂旺勝承廣宇環中南友上太禾川山岳峰海洋森松柏竹品創奇思博揚耀晟旭辰昱景星雲虹駿龍鵬麒" +
			"銓鈺鋒鑫錦宸允久百千一欣怡美優尚崴碩騰邦家城京匯聚誠義勤敬頂臻璟澄沅淳詠譽翊勁驊"),
		trades: words("企業 實業 工業 科技 國際 貿易 工程 營造 交通 通運 建設 開發 興業 電子 機械 食品 汽車 貨運 租賃 物流 精密 塑膠 " +
			"電機 金屬 紡織 生技 資訊 化工 印刷 環保 能源 鋼鐵 建材 包裝 光電 保全 旅行社 遊覽車 客運 水電 空調 家具 製藥 農產 水產 顧問"),
		shops: words("企業社 商行 工程行 實業社 汽車行 機車行 五金行 水電行 小吃店 商號 診所 藥局 茶行 米行 花坊 瓦斯行 洗衣店 畜牧場"),

		bureaus:    words("警察局 消防局 環境保護局 衛生局 工務局 交通局 社會局 教育局 水利局 農業局 地政局 民政局 文化局 稅務局"),
		offices:    words("公所 清潔隊 衛生所 農會 戶政事務所 圖書館"),
		ministries: words("交通部 經濟部 內政部 財政部 農業部 法務部 衛生福利部 勞動部"),
		branches:   words("辦事處 管理處 工程處 服務中心 工作站 檢驗所"),

		roads: words("中山 中正 民生 中華 民族 民權 復興 成功 中興 和平 仁愛 信義 忠孝 建國 光復 自強 文化 三民 大同 光明 自由 " +
			"新生 公園 博愛 健康 四維 八德 延平 大學 工業 環河 長春 青年 勝利 開元 林森 重慶 南京 育英 海濱 站前 鐵道"),
		bearings: characters("東西南北一二三"),
		sections: words("一段 二段 三段 四段 五段"),
		placeHeads: characters("新大中永東南西北福文興安光仁龍頂下上三五長金民德忠信義復和富瑞竹松梅楓榕柳茄石沙溪湖山海港水" +
			"田埔社後內外雙青白赤玉鳳鹿虎獅太廣嘉豐景明清保鎮崁塭廓磚檳"),
		placeTails: characters("興安和平山福德華光義昌榮豐明生隆化成林園湖溪莊村東西南北中盛利美樂泰寧康源泉田埔寮厝坑頭尾" +
			"口腳坪崙港洲潭井橋門城峰谷岡崎埤圳"),

		vehicles: words("普通重型機車 自用小客車 自用小貨車 普通輕型機車 自用小客貨車 租賃小客車 營業小客車 大型重型機車 營業大貨車 自用大貨車 營業大客車 特種車"),
	}
	for line := range strings.Lines(districts) {
		names := words(line)
		v.counties = append(v.counties, county{names[0], names[1:]})
	}
	return v
}

// districts has a line for each county: its name, then some of its districts.
const districts = `新北市 板橋區 新莊區 中和區 三重區 新店區 土城區 永和區 汐止區 蘆洲區 淡水區 樹林區 林口區 三峽區 五股區 鶯歌區 泰山區 八里區 瑞芳區
臺中市 北屯區 西屯區 大里區 太平區 南屯區 豐原區 北區 南區 西區 潭子區 大雅區 沙鹿區 清水區 烏日區 龍井區 大甲區 霧峰區 東勢區
高雄市 鳳山區 三民區 左營區 楠梓區 前鎮區 苓雅區 小港區 鼓山區 大寮區 岡山區 仁武區 林園區 路竹區 新興區 鳥松區 旗山區 美濃區 鹽埕區
臺北市 大安區 內湖區 士林區 文山區 北投區 中山區 信義區 松山區 萬華區 中正區 大同區 南港區
桃園市 桃園區 中壢區 平鎮區 八德區 楊梅區 龜山區 蘆竹區 龍潭區 大溪區 大園區 觀音區 新屋區
臺南市 永康區 安南區 東區 北區 南區 中西區 仁德區 新營區 歸仁區 安平區 佳里區 善化區 麻豆區 新化區 關廟區 鹽水區
彰化縣 彰化市 員林市 和美鎮 鹿港鎮 溪湖鎮 二林鎮 福興鄉 花壇鄉 社頭鄉 田中鎮 秀水鄉 北斗鎮
屏東縣 屏東市 潮州鎮 內埔鄉 萬丹鄉 東港鎮 新園鄉 恆春鎮 長治鄉 里港鄉 枋寮鄉
雲林縣 斗六市 虎尾鎮 麥寮鄉 西螺鎮 斗南鎮 北港鎮 古坑鄉 莿桐鄉
新竹縣 竹北市 竹東鎮 湖口鄉 新豐鄉 新埔鎮 關西鎮 芎林鄉 寶山鄉
苗栗縣 頭份市 竹南鎮 苗栗市 苑裡鎮 後龍鎮 通霄鎮 公館鄉 銅鑼鄉
嘉義縣 民雄鄉 水上鄉 中埔鄉 朴子市 太保市 竹崎鄉 新港鄉 布袋鎮
南投縣 南投市 草屯鎮 埔里鎮 竹山鎮 名間鄉 水里鄉 魚池鄉
新竹市 東區 北區 香山區
宜蘭縣 宜蘭市 羅東鎮 冬山鄉 五結鄉 蘇澳鎮 礁溪鄉 頭城鎮
基隆市 安樂區 信義區 七堵區 中正區 中山區 仁愛區 暖暖區
花蓮縣 花蓮市 吉安鄉 玉里鎮 新城鄉 壽豐鄉 瑞穗鄉
嘉義市 西區 東區
臺東縣 臺東市 卑南鄉 成功鎮 關山鎮 池上鄉
金門縣 金城鎮 金寧鄉 金湖鎮 金沙鎮
澎湖縣 馬公市 湖西鄉 白沙鄉 西嶼鄉
連江縣 南竿鄉 北竿鄉`
