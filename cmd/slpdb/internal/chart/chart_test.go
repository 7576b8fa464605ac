package chart

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/slpdb/slpdb/index"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func pixels(t *testing.T, figure Figure) image.Image {
	t.Helper()
	var file bytes.Buffer
	check(t, Write(&file, PNG, figure))
	picture, err := png.Decode(&file)
	check(t, err)
	return picture
}

func countPixels(picture image.Image, area image.Rectangle, s shade) (n int) {
	want := color.RGBAModel.Convert(s)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			if color.RGBAModel.Convert(picture.At(x, y)) == want {
				n++
			}
		}
	}
	return n
}

// labels returns the texts of a figure's SVG, which must be well-formed and have finite coordinates.
func labels(t *testing.T, figure Figure) (texts []string) {
	t.Helper()
	var file bytes.Buffer
	check(t, Write(&file, SVG, figure))
	for decoder := xml.NewDecoder(&file); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return texts
		}
		check(t, err)
		element, _ := token.(xml.StartElement)
		for _, a := range element.Attr {
			if a.Name.Local == "href" {
				if !strings.HasPrefix(a.Value, "data:image/png;") {
					t.Fatalf("an image is labelled %.20s", a.Value)
				}
			} else if strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf") {
				t.Fatalf("%s is %.80s", a.Name.Local, a.Value)
			}
		}
		if element.Name.Local == "text" {
			var text string
			check(t, decoder.DecodeElement(&text, &element))
			texts = append(texts, text)
		}
	}
}

func requireLabels(t *testing.T, figure Figure, want ...string) {
	t.Helper()
	got := labels(t, figure)
	for _, label := range want {
		if !slices.Contains(got, label) {
			t.Errorf("%q is not among %q", label, got)
		}
	}
}

func trackOf(scores ...int64) *Track {
	track := &Track{Pattern: index.PatternInfo{Score: index.LogOdds}, Positions: Range{1, int64(len(scores))}, Hits: Nothing(), Gaps: true}
	track.Add(scores)
	return track
}

func heatMapOf(t *testing.T, name string, score index.Score, rows ...[]int64) *HeatMap {
	t.Helper()
	h, err := NewHeatMap("title", len(rows), len(rows[0]), func(i int) (string, error) { return name + strconv.Itoa(i), nil })
	check(t, err)
	for _, row := range rows {
		check(t, h.Add(index.ByRecord{Pattern: &index.PatternInfo{Name: name, Score: score}, Values: row}))
	}
	return h
}

func TestTrackBinsEqualBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, trackBins, trackBins + 1, 10 * trackBins, 54321} {
		scores, hitCount := make([]int64, n), int64(0)
		for i := range scores {
			if scores[i] = r.Int64N(2000) - 1000; i/200%5 == 4 {
				scores[i] = index.NoScore
			} else if scores[i] <= -990 {
				hitCount++
			}
		}
		track := &Track{Positions: Range{7, int64(n) + 6}, Hits: Range{math.MinInt64, -990}, Gaps: true}
		for piece := range slices.Chunk(scores, 1+r.IntN(500)) {
			track.Add(piece)
		}
		var want, got []Range
		for bin := range slices.Chunk(scores, int(track.perBin())) {
			if bin = slices.DeleteFunc(slices.Clone(bin), func(s int64) bool { return s == index.NoScore }); len(bin) == 0 {
				want = append(want, Nothing())
			} else {
				want = append(want, Range{slices.Min(bin), slices.Max(bin)})
			}
		}
		for _, bin := range track.bins {
			got = append(got, bin.scores)
		}
		if !slices.Equal(got, want) || len(got) > trackBins || track.hitCount != hitCount {
			t.Errorf("%d windows give %d hits in %v, want %d in %v", n, track.hitCount, got, hitCount, want)
		}
	}
}

func TestTrackShowsALonePeakAndAGap(t *testing.T) {
	scores := make([]int64, 1_000_000)
	scores[250_000] = 100
	for i := 700_000; i < 800_000; i++ {
		scores[i] = index.NoScore
	}
	figure := Panels{trackOf(scores...)}
	picture := pixels(t, figure)
	face, err := loadTypeface()
	check(t, err)
	around := func(fraction float64, height int) image.Rectangle {
		x, top := pixelsPerPoint*int(float64(figure.left(face))+fraction*trackBins), pixelsPerPoint*int(margin+headingHeight)
		return image.Rect(x-8, top, x+8, top+pixelsPerPoint*height)
	}
	whole := int(figure.panelHeight())
	count := func(fraction float64, height int) int {
		return countPixels(picture, around(fraction, height), scoreShade)
	}
	if count(0.25, whole/8) == 0 || count(0.5, whole/2) > 0 {
		t.Error("the peak is not in its place")
	}
	if count(0.75, whole) > 0 {
		t.Error("the gap is drawn over")
	}
}

func TestHistogramBarsHoldEveryWindow(t *testing.T) {
	counts := index.Histogram{Pattern: &index.PatternInfo{Score: index.Dot}}
	for score := range int64(1000) {
		counts.Bins = append(counts.Bins, index.Bin{Score: index.Decimal{Units: score - 500}, Count: 3})
	}
	h := NewHistogram("title", counts, Range{497, math.MaxInt64})
	if want := append(slices.Repeat([]bar{{15, 0}}, 199), bar{15, 9}); !slices.Equal(h.bars, want) {
		t.Errorf("the bars are %v, want %v", h.bars, want)
	}
	requireLabels(t, Panels{h}, "3,000 windows with a score, in bars 5 wide; 9 hits, in orange")
}

func TestHeatMapShowsALoneFailureSmallerThanACommonOne(t *testing.T) {
	for _, records := range []int{3, mostColumns + 1, 25_742, 400_000} {
		lone, common := make([]int64, records), make([]int64, records)
		lone[records/2] = index.NoScore
		for i := range min(records, 1000) {
			common[i] = index.NoScore
		}
		h := heatMapOf(t, "p", index.Hamming, make([]int64, records), lone, common)
		face, err := loadTypeface()
		check(t, err)
		picture, cells := pixels(t, h), h.cells(face)
		var dark [3]int
		for row := range dark {
			top := pixelsPerPoint * (int(cells.top) + row*h.rowPitch)
			dark[row] = countPixels(picture, image.Rect(pixelsPerPoint*int(cells.left), top, pixelsPerPoint*int(cells.right), top+pixelsPerPoint*h.rowPitch), ink)
		}
		if dark[0] != 0 || dark[1] < pixelsPerPoint*pixelsPerPoint || dark[2] < 3*dark[1] {
			t.Errorf("among %d records, no failure, one and many take %v pixels", records, dark)
		}
	}
}

func TestColourKeys(t *testing.T) {
	requireLabels(t, heatMapOf(t, "p", index.Hamming, []int64{0, 7, index.NoScore}), "3", "4–5", "6–7", "no score", "not exact")
	dots := heatMapOf(t, "p", index.Dot, []int64{700, 350, 0})
	for score, want := range map[float64]string{700: "700 to 600", 350: "400 to 300", 0: "100 to 0"} {
		if got := dots.key().levelOf(-score).label; got != want {
			t.Errorf("%v is in level %q, want %q", score, got, want)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	for name, want := range map[string]string{
		`<b>&amp;"x'</text>`: `<b>&amp;"x'</text>`,
		`$\frac{a}{$ 50%_#`:  `$\frac{a}{$ 50%_#`,
		"武汉 é":               "武汉 é",
		"a\x00\n\xff\uffff":  `a\x00\n` + "\ufffd" + `\uffff`,
	} {
		track := trackOf(1, 2)
		track.Title = name
		requireLabels(t, Panels{track}, want)
		h := heatMapOf(t, name, index.Hamming, []int64{0})
		requireLabels(t, h, want, want+"0")
		pixels(t, h)
	}
}

func TestExtremes(t *testing.T) {
	far := trackOf(5, 5, 5)
	far.Positions = Range{1e18 + 1, 1e18 + 3}
	requireLabels(t, Panels{far}, "1,000,000,000,000,000,002", "5")
	requireLabels(t, Panels{trackOf(index.NoScore)}, "1 window, none with a score")
	requireLabels(t, Panels{trackOf(math.MinInt64+1, index.NoScore, math.MaxInt64)}, "-5,000,000,000,000,000,000")
	requireLabels(t, Panels{trackOf(math.MaxInt64)}, "9,223,372,036,854,775,807")

	counts := index.Histogram{Pattern: &index.PatternInfo{}}
	requireLabels(t, Panels{NewHistogram("", counts, Nothing())}, "0 windows with a score")
	counts.Bins = []index.Bin{{Score: index.Decimal{Units: math.MinInt64}, Count: 1}, {Score: index.Decimal{Units: math.MaxInt64}, Count: 1e18}}
	requireLabels(t, Panels{NewHistogram("", counts, Nothing())}, "1e18", "0")

	requireLabels(t, heatMapOf(t, "p", index.Dot, nil), "1 pattern by 0 records, in input order")
	if _, err := NewHeatMap("", mostRows+1, 1, nil); err == nil {
		t.Error("too many patterns are taken")
	}
}
