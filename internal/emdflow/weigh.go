package emdflow

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/machine/par"
)

// A picture is an image on its way to being a mass.
type picture struct {
	input *input
	tones *tones
	look  look
	plain *background // nil if there is none to take off
	mass  Mass
}

// weigh turns the images into masses, by one rule for all, and returns its name.
func (j *Job) weigh(inputs []*input, env *cli.Env) (Mass, error) {
	var pictures []*picture
	for _, in := range inputs {
		if in.image != nil {
			pictures = append(pictures, &picture{input: in, mass: j.Mass})
		}
	}
	if len(pictures) == 0 {
		if j.Mass == Dark {
			env.Warnf("--mass dark is ignored: in grids the numbers are the mass")
		}
		return values, nil
	}
	par.For(len(pictures), func(_, k int) {
		p := pictures[k]
		p.tones, p.input.image = tonesOf(p.input.image), nil
		if p.look = p.tones.look(); j.Background != Keep && p.look.border != nil {
			p.plain = p.tones.findBackground(p.look.border)
		}
	})
	if k := slices.IndexFunc(pictures, func(p *picture) bool { return p.look.blank }); k >= 0 && j.Mass == Auto {
		return "", fmt.Errorf("%s is blank, so it has no mass", pictures[k].input.name)
	}
	agreeOnBackgrounds(pictures, env)
	mass := j.Mass
	if mass == Auto {
		mass = chooseMasses(pictures, env)
	}
	par.For(len(pictures), func(_, k int) {
		p := pictures[k]
		// To ask for the other side of the background is to ask for the background.
		if b := p.plain; b != nil && (b.subject == p.mass || b.subject == contrast) {
			p.input.background = b
		}
		p.input.Plane = p.tones.weigh(p.mass, p.input.background)
	})
	return mass, nil
}

// agreeOnBackgrounds forgets the plain backgrounds unless most pictures have one,
// so that a photograph of a bird in the sky is weighed as other photographs are.
func agreeOnBackgrounds(pictures []*picture, env *cli.Env) {
	var without []string
	var tinted *picture // whose background weighs something under --mass dark and light alike
	for _, p := range pictures {
		if b := p.plain; b == nil && !p.look.cutOut {
			without = append(without, p.input.name)
		} else if b != nil && (b.tolerance > 0 || b.level > 0 && b.level < 1) {
			tinted = p
		}
	}
	if 2*len(without) < len(pictures) {
		if tinted != nil && len(without) > 0 {
			env.Warnf("no plain background was found in %d of the images, such as %s, so none is taken off those", len(without), without[0])
		}
		return
	}
	if tinted != nil && 2*len(without) == len(pictures) {
		env.Warnf("%s has a plain background but %s has none, so none is taken off, and it counts as mass", tinted.input.name, without[0])
	}
	for _, p := range pictures {
		p.plain = nil
	}
}

// chooseMasses gives a picture with a plain background the mass that stands out
// from it, and the others one that suits them all.
func chooseMasses(pictures []*picture, env *cli.Env) Mass {
	looks := make([]look, len(pictures))
	for k, p := range pictures {
		looks[k] = p.look
	}
	mass, opposed := choose(looks)
	var used []Mass
	for _, p := range pictures {
		if p.mass = mass; p.plain != nil {
			p.mass = p.plain.subject
		}
		if !slices.Contains(used, p.mass) {
			used = append(used, p.mass)
		}
	}
	if mass = used[0]; len(used) > 1 {
		mass = contrast
	}
	if opposed {
		lean := func(a, b *picture) int { return cmp.Compare(a.look.lean, b.look.lean) }
		env.Warnf("%s is dark on light but %s is light on dark; taking %s as the mass (see --mass)",
			slices.MaxFunc(pictures, lean).input.name, slices.MinFunc(pictures, lean).input.name, mass.title())
	}
	return mass
}
