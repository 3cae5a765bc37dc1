package transport

// Relaxation is the default. Anything from 1.5 to 1.8 does about as well.
const Relaxation = 1.7

// FirstStep returns a step for the prox that suits a feasible flux.
func (p *Problem) FirstStep(flux []float64) float64 {
	mean := p.Cost(flux) / float64(len(flux))
	switch {
	case mean == 0:
		return 1
	case p.Euclidean:
		return 6 * mean
	}
	return 0.5 * mean
}
