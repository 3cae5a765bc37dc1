"""An RTSP camera on loopback, for the tests: camera.py VIDEO PORT USER PASSWORD.

It plays an H.264 MP4 file at /stream in real time, and prints its port once it listens.
"""

import sys

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstRtspServer", "1.0")
from gi.repository import GLib, Gst, GstRtspServer as Rtsp

video, port, user, password = sys.argv[1:]
Gst.init(None)

factory = Rtsp.RTSPMediaFactory()
factory.set_launch(f'( filesrc location="{video}" ! qtdemux ! rtph264pay name=pay0 pt=96 config-interval=-1 )')
permissions = Rtsp.RTSPPermissions()
for right in ("media.factory.access", "media.factory.construct"):
    permissions.add_permission_for_role("viewer", right, True)
factory.set_permissions(permissions)

token = Rtsp.RTSPToken()
token.set_string("media.factory.role", "viewer")
auth = Rtsp.RTSPAuth()
auth.add_basic(Rtsp.RTSPAuth.make_basic(user, password), token)

server = Rtsp.RTSPServer(address="127.0.0.1", service=port)
server.set_auth(auth)
server.get_mount_points().add_factory("/stream", factory)
server.attach(None)
print(server.get_bound_port(), flush=True)
GLib.MainLoop().run()
