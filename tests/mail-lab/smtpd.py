"""An SMTP server on loopback that delivers into Dovecot's maildirs.

usage: smtpd.py USER STARTTLS_PORT TLS_PORT RELAY_PORT

Like a real one, it puts its Received on top, and above that an Authentication-Results for each
method, with an SPF pass for the envelope's sender.
reject@ gets 550. tempfail@ gets 451 until the file mail/accept exists; its tries are kept.
"""

import asyncio
import base64
import mailbox
import os
import pwd
import ssl
import sys

from aiosmtpd.smtp import SMTP, AuthResult

SECRET = b"lab-secret"


def deliver(name, message):
    # Dovecot may be making the same folders at this moment.
    for part in ("tmp", "new", "cur"):
        os.makedirs(f"mail/{name}/{part}", exist_ok=True)
    mailbox.Maildir(f"mail/{name}").add(message)


class Deliver:
    async def handle_RCPT(self, server, session, envelope, address, options):
        name = address.partition("@")[0]
        if name == "reject" or not name.isalnum():
            return "550 5.1.1 no such user"
        envelope.rcpt_tos.append(name)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        trace = (
            "Authentication-Results: mx.lab; dkim=none\r\n"
            f"Authentication-Results: mx.lab; spf=pass smtp.mailfrom={envelope.mail_from}\r\n"
            f"Received: from {session.host_name} by mx.lab with ESMTP\r\n"
        )
        message = trace.encode() + envelope.content
        if "tempfail" in envelope.rcpt_tos and not os.path.exists("mail/accept"):
            deliver("deferred", message)
            return "451 4.3.0 try later"
        for name in envelope.rcpt_tos:
            deliver(name, message)
        return "250 OK"

    async def auth_XOAUTH2(self, server, arguments):
        is_right = b"\x01auth=Bearer " + SECRET + b"\x01" in base64.b64decode(arguments[1])
        return AuthResult(success=is_right, handled=False)


def check_password(server, session, envelope, mechanism, login):
    return AuthResult(success=login.password == SECRET, handled=False)


async def main(user, starttls_port, tls_port, relay_port):
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain("server.pem", "server.key")

    async def listen(port, implicit_tls=None, **options):
        def session():
            return SMTP(Deliver(), hostname="localhost", authenticator=check_password, **options)

        loop = asyncio.get_running_loop()
        await loop.create_server(session, "127.0.0.1", int(port), ssl=implicit_tls)

    if os.getuid() == 0:
        os.setgid(pwd.getpwnam(user).pw_gid)
        os.setuid(pwd.getpwnam(user).pw_uid)
    await listen(starttls_port, tls_context=tls, require_starttls=True, auth_required=True)
    # aiosmtpd does not count implicit TLS as TLS, and would not offer AUTH.
    await listen(tls_port, implicit_tls=tls, auth_require_tls=False)
    await listen(relay_port)
    await asyncio.Event().wait()


asyncio.run(main(*sys.argv[1:]))
