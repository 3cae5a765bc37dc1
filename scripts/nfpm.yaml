# The variables come from deb.sh, which also fills dist/root.
name: proxproj
version: ${DEB_VERSION}
version_schema: none
arch: ${DEB_ARCH}
section: graphics
priority: optional
maintainer: ${DEB_MAINTAINER}
description: |
  background subtraction, earth mover's distance and inpainting
  Three commands on one convex solver, Proximal Projection. bgsub separates video
  into background, foreground, masks and boxes. emdflow measures and draws the
  earth mover's distance between two images. inpaint restores missing pixels.
depends:
  - ${DEB_DEPENDS}
suggests:
  - parallel
  - slurm-client
contents:
  - src: dist/root/usr
    dst: /usr
    type: tree
deb:
  compression: xz
