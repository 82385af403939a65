from django.urls import path

from solubility_web.home import home

urlpatterns = [path("", home, name="home")]
