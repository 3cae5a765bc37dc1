#!/bin/sh
# Draws the pictures of docs/inpaint.md. Run from the root, with bin/ built.
set -eu

data=$(scripts/opencv-data.sh)
ffmpeg=$(scripts/find-tool.sh ffmpeg)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p docs/img

render() { "$ffmpeg" -v error -y "$@"; }

# restore NAME PHOTO CROP MISSING damages a 320 px square of a photo where the
# ffmpeg expression MISSING is true, and fills it.
restore() {
	render -i "$data/$2" -vf "crop=320:320:$3,format=rgb24" "$work/$1-photo.png"
	render -f lavfi -i color=size=320x320 -vf "format=gray,geq=lum='255*gt($4,0)'" \
		-filter_threads 1 -frames:v 1 "$work/$1-mask.png"
	render -i "$work/$1-photo.png" -i "$work/$1-mask.png" \
		-filter_complex '[0]format=gbrp[a];[1]format=gbrp[b];[a][b]blend=all_mode=lighten,format=rgb24' "$work/$1-before.png"
	bin/inpaint "$work/$1-before.png" --mask "$work/$1-mask.png" -o "$work/$1-after.png" --quiet
}

restore pixels butterfly.jpg 90:20 'lt(random(0),0.7)'
restore scratches home.jpg 110:50 'lt(abs(X-0.6*Y-40),2)+lt(abs(Y-150-40*sin(X/50)),2)+lt(abs(X+0.3*Y-270),2)+between(Y,250,253)'
restore holes building.jpg 300:180 'lt(hypot(X-90,Y-100),32)+between(X,200,231)*between(Y,60,91)+between(X,170,217)*between(Y,190,237)'

set --
for stage in before after; do
	for name in pixels scratches holes; do
		set -- "$@" -i "$work/$name-$stage.png"
	done
done
render "$@" -filter_complex 'xstack=inputs=6:grid=3x2' -q:v 6 docs/img/inpaint.jpg

bin/inpaint samples/damaged.png --mask samples/damaged-mask.png -o "$work/restored.png" --compare "$work/sheet.png" --quiet
render -i "$work/sheet.png" -q:v 7 docs/img/inpaint-compare.jpg

# remove NAME PHOTO CROP MASK fills a whole photo where the ffmpeg expression MASK
# is true, and keeps the same crop of it before, with the mask outlined, and after.
remove() {
	render -i "$data/$2" -frames:v 1 -vf format=rgb24 "$work/$1.png"
	render -i "$work/$1.png" -vf "format=gray,geq=lum='255*gt($4,0)'" -filter_threads 1 "$work/$1-mask.png"
	bin/inpaint "$work/$1.png" --mask "$work/$1-mask.png" -o "$work/$1-filled.png" --quiet
	render -i "$work/$1.png" -i "$work/$1-mask.png" -i "$work/$1-filled.png" -filter_complex "
		[1]format=gray,split[inner][outer];
		[outer]dilation,dilation[grown];
		[grown][inner]blend=all_mode=difference,format=gbrp[outline];
		[0]format=gbrp[photo];
		[photo][outline]blend=all_mode=lighten,format=rgb24,crop=$3[before];
		[2]crop=$3[after];
		[before][after]vstack,scale=-2:640:flags=lanczos" "$work/$1-pair.png"
}

# ellipse X Y A B is the expression of one with that centre and those half axes.
ellipse() { echo "lt(hypot((X-$1)/$3,(Y-$2)/$4),1)"; }

remove street vtest.avi 512:384:215:135 \
	"$(ellipse 268 263 26 58)+$(ellipse 660 281 36 58)+$(ellipse 513 194 24 50)+$(ellipse 496 420 54 92)"
remove tower home.jpg 300:300:212:84 "$(ellipse 406 317 48 50)"
remove wall leuvenA.jpg 300:300:0:130 "between(X,138,196)*between(Y,311,374)+between(X,136,174)*between(Y,153,200)+between(X,67,107)*between(Y,291,396)"
render -i "$work/street-pair.png" -i "$work/tower-pair.png" -i "$work/wall-pair.png" -filter_complex hstack=inputs=3 -q:v 4 docs/img/inpaint-remove.jpg
